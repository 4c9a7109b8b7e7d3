import { messageOf } from '../../core/errors.js';
import type { Frame, RunAssignment } from '../session/messages.js';
import { HttpError } from '../shared/http-error.js';
import {
  INITIAL_CLOCK,
  isFinished,
  type Failure,
  type RunEntry,
  type RunState,
  type RunStatus,
} from '../shared/protocol.js';
import type { Command, Question, TrackSpec } from '../shared/requests.js';
import { SerialQueue } from '../shared/serial-queue.js';
import { isReplayFile, keyOf } from '../shared/wire.js';
import { Broadcaster } from '../viewers/broadcaster.js';
import { RunHistory } from '../viewers/run-history.js';
import type { Viewer } from '../viewers/viewer.js';
import type { ProcessSettings } from './limits.js';
import { framesOf, readRecording, writeRecording } from './recording.js';
import { RunProcess } from './run-process.js';
import type { RunRecord, RunStore } from './run-store.js';

/** A finished run keeps its process this long after its last page has left, since the page may only be reloading. */
const LINGER_MS = 30_000;

export interface RunSettings extends ProcessSettings, Pick<RunAssignment, 'folder' | 'cluster'> {
  readonly warn: (text: string) => void;
}

/** What a run needs of the `RunManager`. */
export interface RunContext {
  readonly store: RunStore;
  readonly settings: RunSettings;
  locate(record: RunRecord): Promise<string>;
  /** Called after a run has joined the queue, or may have freed its slot. */
  schedule(): void;
}

/**
 * One run, from the queue to its recording. It owns the run's process, passes the pages' requests to it, hands its
 * frames to the broadcaster, and keeps the stored record up to date.
 */
export class Run {
  readonly broadcaster = new Broadcaster({
    header: () => ({
      status: this.status,
      isLive: this.process !== undefined,
      speed: this.speed,
      watchToken: this.record.watchToken,
    }),
    subscribe: (subscription) => this.process?.send({ type: 'subscription', ...subscription }),
  });
  queuedAt: number;
  private process: RunProcess | undefined = undefined;
  private speed: number | undefined = undefined;
  private tracks: readonly TrackSpec[] = [];
  /** Keeps the reads and writes of the run's files in order. */
  private readonly fileQueue = new SerialQueue();
  private hasUnsavedFrames = false;
  private startCount = 0;
  private lingerTimer: NodeJS.Timeout | undefined = undefined;

  constructor(
    public record: RunRecord,
    private readonly context: RunContext,
  ) {
    this.queuedAt = record.createdAt;
  }

  get status(): RunStatus {
    const { id, spec, createdAt, state, clock, failure, outcome, isUploaded } = this.record;
    return { id, spec, createdAt, state, clock, failure, outcome, isUploaded };
  }

  get entry(): RunEntry {
    return { ...this.status, watchToken: this.record.watchToken, printed: this.record.printed };
  }

  get isFinished(): boolean {
    return isFinished(this.record.state);
  }

  /** Whether the run counts towards the limit on processes. */
  get hasSlot(): boolean {
    return this.process !== undefined || this.record.state === 'starting';
  }

  /** Whether a page is looking at a finished run whose history is only on disk. */
  private get needsRecording(): boolean {
    return this.isFinished && this.broadcaster.viewers.size > 0 && this.broadcaster.history.details.info === undefined;
  }

  async start(): Promise<void> {
    const attempt = ++this.startCount;
    this.change({ state: 'starting' });
    try {
      const path = await this.context.locate(this.record);
      // The run may have been reset or cancelled meanwhile.
      if (attempt !== this.startCount || this.record.state !== 'starting') return;
      const { settings } = this.context;
      const assignment = {
        path,
        folder: settings.folder,
        spec: this.record.spec,
        tracks: this.tracks,
        speed: this.speed,
        cluster: settings.cluster,
      };
      this.process = new RunProcess(assignment, settings, {
        frame: (frame, sequence) => this.receiveFrame(frame, sequence),
        failed: (failure) => this.stop('failed', failure),
      });
      this.broadcaster.replaceHistory();
    } catch (error) {
      if (attempt === this.startCount) this.stop('failed', { message: messageOf(error) });
    }
  }

  /** Ends the process and saves the recording. A run that has already finished keeps its state. */
  stop(state: 'failed' | 'cancelled' | 'interrupted', failure?: Failure): void {
    this.process?.end();
    this.process = undefined;
    this.change(this.isFinished ? {} : { state, failure });
    this.saveRecording();
    this.releaseIfUnwatched();
    this.context.schedule();
  }

  /** Resolves when the writes that have been queued so far are done. */
  flush(): Promise<void> {
    return this.fileQueue.drain();
  }

  join(viewer: Viewer): void {
    const { broadcaster } = this;
    broadcaster.viewers.add(viewer);
    broadcaster.updateSubscription();
    this.releaseIfUnwatched();
    this.inBackground(async () => (this.needsRecording ? this.loadRecording() : undefined));
  }

  leave(viewer: Viewer): void {
    this.broadcaster.viewers.delete(viewer);
    this.broadcaster.updateSubscription();
    this.releaseIfUnwatched();
  }

  /** Returns the recording, from memory if the history is there and otherwise from disk. */
  async recording(): Promise<Uint8Array | undefined> {
    await this.flush();
    return writeRecording(this.broadcaster.history, this.status) ?? this.context.store.loadRecording(this.record.id);
  }

  async ask(question: Question): Promise<unknown> {
    if (question.verb !== 'replay') return this.liveProcess().request({ type: 'question', question });
    const { frames = [] } = this.broadcaster.history.sceneHistories.get(keyOf(question.scene)) ?? {};
    if (frames.length === 0) throw new HttpError(404, 'That was not filmed');
    return frames[Math.min(question.index, frames.length - 1)].bytes;
  }

  async execute(command: Command): Promise<void> {
    if (command.verb === 'reset') return this.reset();
    if (command.verb === 'governor') {
      this.broadcaster.governor.isOn = command.isOn;
      return this.broadcaster.updateSubscription();
    }
    await this.liveProcess().request({ type: 'command', command });
    if (command.verb !== 'speed') return;
    this.speed = command.speed;
    this.broadcaster.notifyChanged();
  }

  private liveProcess(): RunProcess {
    if (this.process !== undefined && !isReplayFile(this.record.spec.model)) return this.process;
    throw new HttpError(
      409,
      this.isFinished ? 'This run has ended. Reset it to go on' : 'This run has not started yet',
    );
  }

  /** Starts over in a new process, which ends even a model that loops, and reads the model's file again. */
  private reset(): void {
    const { hasSlot, broadcaster, record } = this;
    const { tracks } = broadcaster.history.details;
    this.tracks = tracks?.map(({ path, of, name }) => ({ path, of, name })) ?? this.tracks;
    this.process?.end();
    this.process = undefined;
    this.hasUnsavedFrames = false;
    this.queuedAt = Date.now();
    const blank = { clock: INITIAL_CLOCK, failure: undefined, outcome: undefined, printed: '' };
    this.record = { ...record, ...blank, spec: { ...record.spec, startsPaused: true } };
    broadcaster.replaceHistory();
    this.change({ state: 'queued' });
    this.inBackground(() => this.context.store.saveRecording(record.id, undefined));
    if (hasSlot) void this.start();
    else this.context.schedule();
  }

  private receiveFrame(frame: Frame, sequence: number): void {
    const { broadcaster, process, isFinished: wasFinished } = this;
    const { state, clock, failure, outcome, printed = this.record.printed } = frame;
    broadcaster.history.add(frame);
    this.hasUnsavedFrames = true;
    this.change({ state, clock, failure, outcome, printed });
    broadcaster.governor.holdFor(broadcaster.version, () => process?.send({ type: 'release', sequence }));
    if (wasFinished || !this.isFinished) return;
    const isWatched = broadcaster.viewers.size > 0 && !isReplayFile(this.record.spec.model);
    // This only frees the process: a finished run keeps its state.
    if (!isWatched) return this.stop('interrupted');
    this.saveRecording();
    this.context.schedule();
  }

  /**
   * Updates the record, and saves it if its state has changed. Pausing and resuming are not saved, since both states
   * count as interrupted after a restart.
   */
  private change(changes: Partial<RunRecord>): void {
    const { state: before } = this.record;
    this.record = { ...this.record, ...changes };
    this.broadcaster.notifyChanged();
    const isUnderWay = (state: RunState): boolean => state === 'paused' || state === 'running';
    if (before === this.record.state || (isUnderWay(before) && isUnderWay(this.record.state))) return;
    this.inBackground(() => this.context.store.saveRecord(this.record));
  }

  private saveRecording(): void {
    if (!this.hasUnsavedFrames) return;
    this.hasUnsavedFrames = false;
    const { status, broadcaster } = this;
    const { history } = broadcaster;
    this.inBackground(() => this.context.store.saveRecording(status.id, writeRecording(history, status)));
  }

  private async loadRecording(): Promise<void> {
    const { id } = this.record;
    const content = await this.context.store.loadRecording(id);
    if (content === undefined || !this.needsRecording) return;
    const history = new RunHistory();
    for (const frame of framesOf(readRecording(content, `The recording of the run ${id}`))) history.add(frame);
    this.broadcaster.replaceHistory(history);
  }

  /** Frees the history and the process of a finished run that no page is looking at. */
  private releaseIfUnwatched(): void {
    clearTimeout(this.lingerTimer);
    if (!this.isFinished || this.broadcaster.viewers.size > 0) return;
    if (this.process === undefined) return this.broadcaster.replaceHistory();
    this.lingerTimer = setTimeout(() => this.isFinished && this.stop('interrupted'), LINGER_MS).unref();
  }

  private inBackground(work: () => Promise<void>): void {
    this.fileQueue.add(work).catch((error: unknown) => this.context.settings.warn(messageOf(error)));
  }
}
