import type { WebSocket } from 'ws';
import type { PackedScene } from '../session/messages.js';
import type { RunDetails, Reply, Update } from '../shared/protocol.js';
import type { SceneSpec } from '../shared/requests.js';
import { keyOf, packOften } from '../shared/wire.js';
import type { RunHistory } from './run-history.js';
import type { Cursor } from './sample-history.js';

/** A page that leaves this much unread keeps asking without reading the answers, and is disconnected. */
const MAX_BUFFERED_BYTES = 128e6;

/** The part of an update that is sent in full each time. */
export type UpdateHeader = Omit<
  Update,
  keyof RunDetails | 'type' | 'epoch' | 'scenes' | 'films' | 'samples' | 'missed'
>;

/**
 * The server's record of one page and what it has been sent. A page has at most one update under way, so a slow page
 * gets fewer updates, and nothing piles up for it.
 */
export class Viewer {
  viewCount = 0;
  scenes: readonly SceneSpec[] = [];
  isVisible = true;
  /** Whether the Governor has given up on the page, until it draws again. */
  isOverdue = false;
  /** The latest version of the run that the page has drawn in full. */
  drawnVersion = -1;
  /** An observer gets no update before this time. */
  notBeforeMs = 0;
  private sentVersion = -1;
  private isDrawing = false;
  private epoch = -1;
  private cursor: Cursor = { batches: 0, samples: 0 };
  private details: RunDetails = {};
  private shown = new Map<string, PackedScene>();

  constructor(
    readonly socket: WebSocket,
    readonly isController: boolean,
  ) {}

  needsUpdate(version: number): boolean {
    return !this.isDrawing && this.sentVersion < version;
  }

  noteDrawn(): void {
    this.drawnVersion = this.sentVersion;
    this.isDrawing = this.isOverdue = false;
  }

  /** Forgets the scenes that the page has dropped, so that a view which is opened again gets its scene again. */
  setScenes(scenes: readonly SceneSpec[]): void {
    const keys = new Set(scenes.map(keyOf));
    this.scenes = scenes;
    this.shown = new Map([...this.shown].filter(([key]) => keys.has(key)));
  }

  /** Sends what the page lacks, and returns the size of that in bytes. */
  update(header: UpdateHeader, history: RunHistory, version: number): number {
    if (this.epoch !== history.epoch) {
      this.epoch = history.epoch;
      this.cursor = { batches: 0, samples: 0 };
      this.details = {};
      this.shown.clear();
    }
    const scenes = this.scenes.map(keyOf).flatMap((key) => {
      const scene = history.sceneAt(key);
      if (scene === undefined || scene === this.shown.get(key)) return [];
      this.shown.set(key, scene);
      return [[key, scene.bytes] as const];
    });
    const changed = Object.entries(history.details).filter(
      ([name, value]) => value !== this.details[name as keyof RunDetails],
    );
    const samples = history.samples.read(this.cursor);
    this.details = history.details;
    this.isDrawing = true;
    if (history.samples.isRead(this.cursor)) this.sentVersion = version;
    return this.send({
      type: 'update',
      epoch: history.epoch,
      scenes,
      films: history.frameCounts(),
      ...header,
      ...samples,
      ...(Object.fromEntries(changed) as RunDetails),
    });
  }

  send(message: Update | Reply): number {
    const bytes = packOften(message);
    if (this.socket.bufferedAmount > MAX_BUFFERED_BYTES) this.socket.terminate();
    else this.socket.send(bytes);
    return bytes.length;
  }
}
