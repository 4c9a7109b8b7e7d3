import { messageOf } from '../../core/errors.js';
import { Gallery } from '../viewers/broadcaster.js';
import type { ProcessSettings } from './limits.js';
import type { Clock, Failure, RunEntry, RunState, RunStatus } from '../shared/protocol.js';
import { framesOf, readRecording, writeRecording } from './recording.js';
import { HttpError } from '../shared/http-error.js';
import type { Command, Question, TrackSpec } from '../shared/requests.js';
import { RunProcess } from './run-process.js';
import type { RunRecord, RunStore } from './run-store.js';
import type { Assignment, Frame } from '../session/messages.js';
import { Stage } from '../viewers/run-history.js';
import type { Viewer } from '../viewers/viewer.js';
import { isFinished, isReplayFile, keyOf } from '../shared/wire.js';

export const NO_CLOCK: Clock = { time: 0, next: Infinity, end: Infinity, transitions: 0 };
/** A finished run keeps its simulation this long after its last page has left, since that may be a reload. */
const LINGER_MS = 30_000;

export interface Venue {
  readonly store: RunStore;
  readonly settings: ProcessSettings & Pick<Assignment, 'folder' | 'cluster'>;
  locate(record: RunRecord): Promise<string>;
  /** After a run has joined the queue, or may have left its slot. */
  schedule(): void;
  warn(text: string): void;
}

/** One run, from the queue to its recording. */
export class Run {
  readonly gallery = new Gallery({
    headline: () => ({
      ...{ status: this.status, isLive: this.process !== undefined },
      ...{ speed: this.speed, watchToken: this.record.watchToken },
    }),
    wish: (wishes) => this.process?.send({ type: 'wishes', ...wishes }),
  });
  queuedAt: number;
  private process: RunProcess | undefined = undefined;
  private speed: number | undefined = undefined;
  private tracks: readonly TrackSpec[] = [];
  /** Reading and writing its files, in order. */
  private chores: Promise<void> = Promise.resolve();
  private hasUnsavedFrames = false;
  private starts = 0;
  private linger: NodeJS.Timeout | undefined = undefined;

  constructor(
    public record: RunRecord,
    private readonly venue: Venue,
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

  get hasSlot(): boolean {
    return this.process !== undefined || this.record.state === 'starting';
  }

  private get lacksItsPast(): boolean {
    return this.isFinished && this.gallery.viewers.size > 0 && this.gallery.stage.facts.info === undefined;
  }

  async start(): Promise<void> {
    const start = ++this.starts;
    this.change({ state: 'starting' });
    try {
      const path = await this.venue.locate(this.record);
      if (start !== this.starts || this.record.state !== 'starting') return;
      const { settings } = this.venue;
      const assignment = {
        path,
        folder: settings.folder,
        spec: this.record.spec,
        tracks: this.tracks,
        speed: this.speed,
        cluster: settings.cluster,
      };
      this.process = new RunProcess(assignment, settings, {
        frame: (frame, sequence) => this.show(frame, sequence),
        lost: (failure) => this.stop('failed', failure),
      });
      this.gallery.replaceStage();
    } catch (error) {
      if (start === this.starts) this.stop('failed', { message: messageOf(error) });
    }
  }

  /** Ends its process. One that has finished keeps its state. */
  stop(state: 'failed' | 'cancelled' | 'interrupted', failure?: Failure): void {
    this.process?.end();
    this.process = undefined;
    this.change(this.isFinished ? {} : { state, failure });
    this.saveRecording();
    this.tidy();
    this.venue.schedule();
  }

  /** Resolves when all that it has to write is written. */
  settle(): Promise<void> {
    return this.chores;
  }

  join(viewer: Viewer): void {
    const { gallery } = this;
    gallery.viewers.add(viewer);
    gallery.reconsider();
    this.tidy();
    this.later(async () => (this.lacksItsPast ? this.loadRecording() : undefined));
  }

  leave(viewer: Viewer): void {
    this.gallery.viewers.delete(viewer);
    this.gallery.reconsider();
    this.tidy();
  }

  async recording(): Promise<Uint8Array | undefined> {
    await this.chores;
    return writeRecording(this.gallery.stage, this.status) ?? this.venue.store.loadRecording(this.record.id);
  }

  async ask(question: Question): Promise<unknown> {
    if (question.verb !== 'replay') return this.live().request(question);
    const { frames = [] } = this.gallery.stage.films.get(keyOf(question.scene)) ?? {};
    if (frames.length === 0) throw new HttpError(404, 'That was not filmed');
    return frames[Math.min(question.index, frames.length - 1)].bytes;
  }

  async obey(command: Command): Promise<void> {
    if (command.verb === 'reset') return this.reset();
    if (command.verb === 'governor') {
      this.gallery.governor.isOn = command.isOn;
      return this.gallery.reconsider();
    }
    await this.live().request(command);
    if (command.verb !== 'speed') return;
    this.speed = command.speed;
    this.gallery.touch();
  }

  private live(): RunProcess {
    if (this.process !== undefined && !isReplayFile(this.record.spec.model)) return this.process;
    throw new HttpError(
      409,
      this.isFinished ? 'This run has ended. Reset it to go on' : 'This run has not started yet',
    );
  }

  /** A new process ends even a model that loops, and reads its file anew. */
  private reset(): void {
    const { hasSlot, gallery, record } = this;
    const { tracks } = gallery.stage.facts;
    this.tracks = tracks?.map(({ path, of, name }) => ({ path, of, name })) ?? this.tracks;
    this.process?.end();
    this.process = undefined;
    this.hasUnsavedFrames = false;
    this.queuedAt = Date.now();
    const blank = { clock: NO_CLOCK, failure: undefined, outcome: undefined, printed: '' };
    this.record = { ...record, ...blank, spec: { ...record.spec, startsPaused: true } };
    gallery.replaceStage();
    this.change({ state: 'queued' });
    this.later(() => this.venue.store.saveRecording(record.id, undefined));
    if (hasSlot) void this.start();
    else this.venue.schedule();
  }

  private show(frame: Frame, sequence: number): void {
    const { gallery, process, isFinished: wasFinished } = this;
    const { state, clock, failure, outcome, printed = this.record.printed } = frame;
    gallery.stage.take(frame);
    this.hasUnsavedFrames = true;
    this.change({ state, clock, failure, outcome, printed });
    gallery.governor.holdFor(gallery.version, () => process?.send({ type: 'release', sequence }));
    if (wasFinished || !this.isFinished) return;
    const isWatched = gallery.viewers.size > 0 && !isReplayFile(this.record.spec.model);
    if (!isWatched) return this.stop('interrupted');
    this.saveRecording();
    this.venue.schedule();
  }

  /** Pausing and going on is not written, since either counts as interrupted after a restart. */
  private change(changes: Partial<RunRecord>): void {
    const { state: before } = this.record;
    this.record = { ...this.record, ...changes };
    this.gallery.touch();
    const isUnderWay = (state: RunState): boolean => state === 'paused' || state === 'running';
    if (before === this.record.state || (isUnderWay(before) && isUnderWay(this.record.state))) return;
    this.later(() => this.venue.store.saveRecord(this.record));
  }

  private saveRecording(): void {
    if (!this.hasUnsavedFrames) return;
    this.hasUnsavedFrames = false;
    const { status, gallery } = this;
    const { stage } = gallery;
    this.later(() => this.venue.store.saveRecording(status.id, writeRecording(stage, status)));
  }

  private async loadRecording(): Promise<void> {
    const { id } = this.record;
    const content = await this.venue.store.loadRecording(id);
    if (content === undefined || !this.lacksItsPast) return;
    const stage = new Stage();
    for (const frame of framesOf(readRecording(content, `The recording of the run ${id}`))) stage.take(frame);
    this.gallery.replaceStage(stage);
  }

  /** Lets go of what nobody looks at. */
  private tidy(): void {
    clearTimeout(this.linger);
    if (!this.isFinished || this.gallery.viewers.size > 0) return;
    if (this.process === undefined) return this.gallery.replaceStage();
    this.linger = setTimeout(() => this.isFinished && this.stop('interrupted'), LINGER_MS).unref();
  }

  private later(chore: () => Promise<void>): void {
    this.chores = this.chores.then(chore).catch((error: unknown) => this.venue.warn(messageOf(error)));
  }
}
