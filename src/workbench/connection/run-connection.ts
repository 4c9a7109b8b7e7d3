import { batch, computed, signal } from '@preact/signals';
import { messageOf } from '../../core/errors.js';
import type { Client } from '../../server/shared/client.js';
import { HttpError } from '../../server/shared/http-error.js';
import { PendingRequests } from '../../server/shared/pending-requests.js';
import type { Answers, Box, Reply, RunInfo, Track, Update } from '../../server/shared/protocol.js';
import type { Command, PageMessage, Question, SceneSpec } from '../../server/shared/requests.js';
import { keyOf, pack, SOCKET_PROTOCOL, unpack } from '../../server/shared/wire.js';
import { SampleLog } from './sample-log.js';

const RETRY_MS = 700;
const STRUCTURE_INTERVAL_MS = 500;
/** While a run goes at full speed, drawing may take this share of the wall time. */
const SHARE_OF_TIME = 0.1;
const MAX_DELAY_MS = 250;

/**
 * How long to put off the acknowledgement of an update. The page may share a processor with a run at full speed, so it
 * asks for updates less often if drawing them is slow.
 */
function delayAfter({ status, isAwaited, speed, samples }: Update, drawingMs: number): number {
  const isSampling = status.state === 'running' && !isAwaited && speed === undefined && samples.length === 0;
  return isSampling ? Math.min(drawingMs / SHARE_OF_TIME - drawingMs, MAX_DELAY_MS) : 0;
}

/**
 * A page's WebSocket to one run, and all that it knows of the run, as signals. It applies each update in an animation
 * frame, and acknowledges it once the browser has painted. It reconnects when the socket closes.
 */
export class RunConnection {
  readonly update = signal<Update | undefined>(undefined);
  readonly info = signal<RunInfo | undefined>(undefined);
  readonly tracks = signal<readonly Track[]>([]);
  readonly printed = signal('');
  readonly scenes = signal<ReadonlyMap<string, unknown>>(new Map());
  /** The model that the user has selected, which all views share. */
  readonly selected = signal<Pick<Box, 'path' | 'position'> | undefined>(undefined);
  /** What is wrong with the connection. */
  readonly problem = signal<string | undefined>(undefined);
  /** The latest error or notice to show, such as why a command was refused. */
  readonly notice = signal<string | undefined>(undefined);
  readonly isController = computed(() => this.update.value?.watchToken !== undefined);
  /** Whether the structure can be asked for. */
  readonly isLive = computed(() => this.update.value?.isLive === true && this.info.value?.isReplay === false);
  /** This changes whenever the structure may have changed. */
  readonly structureVersion = signal(0);
  log = new SampleLog();
  private socket: WebSocket | undefined = undefined;
  private readonly pending = new PendingRequests();
  private readonly subscriptions = new Set<{ readonly scene?: SceneSpec }>();
  private readonly preparations = new Set<Promise<unknown>>();

  private epoch: number | undefined = undefined;
  private isSendPending = false;
  private isClosed = false;
  private structureTimer: number | undefined = undefined;
  /** Tells the server what the page is showing. Changes within one task are sent as one message. */
  private readonly sendViews = (): void => {
    if (this.isSendPending) return;
    this.isSendPending = true;
    queueMicrotask(() => {
      this.isSendPending = false;
      const subscriptions = [...this.subscriptions];
      const scenes = new Map(
        subscriptions.flatMap(({ scene }) => (scene === undefined ? [] : [[keyOf(scene), scene]])),
      );
      const count = subscriptions.filter(({ scene }) => scene === undefined).length;
      this.scenes.value = new Map([...this.scenes.value].filter(([key]) => scenes.has(key)));
      this.send({ type: 'views', count, isVisible: !document.hidden, scenes: [...scenes.values()] });
    });
  };

  constructor(
    readonly client: Client,
    readonly id: string,
  ) {
    document.addEventListener('visibilitychange', this.sendViews);
    void this.connect();
  }

  /** Registers an open view or, given a scene, the need for that scene. Returns a function that unsubscribes. */
  subscribe(scene?: SceneSpec): () => void {
    const subscription = { scene };
    this.subscriptions.add(subscription);
    this.sendViews();
    return () => {
      this.subscriptions.delete(subscription);
      this.sendViews();
    };
  }

  /** Registers work that a view must finish before it can draw. No update is acknowledged until then. */
  prepare<Result>(work: Promise<Result>): Promise<Result> {
    this.preparations.add(work);
    return work.finally(() => this.preparations.delete(work));
  }

  ask<Asked extends Question>(question: Asked): Promise<Answers[Asked['verb']]> {
    return this.request({ type: 'ask', question }) as Promise<Answers[Asked['verb']]>;
  }

  /** Returns whether the command was carried out. A refusal is shown as a notice. */
  async sendCommand(command: Command): Promise<boolean> {
    this.notice.value = undefined;
    try {
      await this.request({ type: 'order', command });
      return true;
    } catch (error) {
      this.showError(error);
      return false;
    }
  }

  readonly showError = (error: unknown): string => (this.notice.value = messageOf(error));

  close(): void {
    this.isClosed = true;
    document.removeEventListener('visibilitychange', this.sendViews);
    this.socket?.close();
  }

  private async connect(): Promise<void> {
    const path = `runs/${encodeURIComponent(this.id)}/socket`;
    try {
      await this.client.call('GET', path);
    } catch (error) {
      if (error instanceof HttpError && error.statusCode < 429) this.problem.value = error.message;
      else this.retry(error instanceof HttpError ? error.message : undefined);
      return;
    }
    if (this.isClosed) return;
    const address = `${this.client.origin.replace(/^http/, 'ws')}/api/${path}`;
    const socket = (this.socket = new WebSocket(address, [SOCKET_PROTOCOL, this.client.token]));
    socket.binaryType = 'arraybuffer';
    socket.onopen = () => {
      // The server starts a new connection from the beginning.
      this.epoch = this.problem.value = undefined;
      this.sendViews();
    };
    socket.onmessage = ({ data }) => this.receive(unpack(data as ArrayBuffer) as Update | Reply, socket);
    socket.onclose = () => {
      this.pending.rejectAll('The connection was lost');
      this.retry();
    };
  }

  private retry(reason = 'The server cannot be reached'): void {
    if (this.isClosed) return;
    this.problem.value = `${reason}. Trying again…`;
    setTimeout(() => void this.connect(), RETRY_MS);
  }

  private send(message: PageMessage): boolean {
    const isOpen = this.socket?.readyState === WebSocket.OPEN;
    if (isOpen) this.socket?.send(pack(message));
    return isOpen;
  }

  private request(
    message: { type: 'ask'; question: Question } | { type: 'order'; command: Command },
  ): Promise<unknown> {
    return this.pending.request((id) => {
      if (!this.send({ ...message, id })) throw new Error('The server cannot be reached');
    });
  }

  private receive(message: Update | Reply, socket: WebSocket): void {
    if (message.type === 'reply') return this.pending.receive(message);
    requestAnimationFrame(() => {
      if (socket !== this.socket) return;
      const startedMs = performance.now();
      // The views draw in the microtasks that follow, and the timer fires only after the browser has painted them.
      setTimeout(() => void this.confirm(socket, delayAfter(message, performance.now() - startedMs)));
      batch(() => this.apply(message));
    });
  }

  /** Acknowledges the latest update as drawn. */
  private async confirm(socket: WebSocket, delayMs: number): Promise<void> {
    if (delayMs > 0) await new Promise((resolve) => setTimeout(resolve, delayMs));
    await Promise.allSettled(this.preparations);
    if (socket === this.socket) this.send({ type: 'drawn' });
  }

  private apply(update: Update): void {
    const isFresh = this.epoch !== update.epoch;
    const hasMoved = this.update.value?.status.clock.transitions !== update.status.clock.transitions;
    this.epoch = update.epoch;
    if (isFresh) {
      this.log = new SampleLog();
      this.printed.value = '';
    }
    this.info.value = update.info ?? this.info.value;
    this.tracks.value = update.tracks ?? this.tracks.value;
    this.printed.value = update.printed ?? this.printed.value;
    this.log.take(update.samples, update.missed);
    this.log.forgetOthers(this.tracks.value.map(({ id }) => id));
    if (isFresh || update.scenes.length > 0) {
      const arrived = update.scenes.map(([key, bytes]) => [key, unpack(bytes)] as const);
      this.scenes.value = new Map([...(isFresh ? [] : this.scenes.value), ...arrived]);
    }
    this.update.value = update;
    if (update.info !== undefined) this.structureVersion.value++;
    if (!hasMoved || this.info.value?.isDynamic !== true) return;
    this.structureTimer ??= window.setTimeout(() => {
      this.structureTimer = undefined;
      this.structureVersion.value++;
    }, STRUCTURE_INTERVAL_MS);
  }
}
