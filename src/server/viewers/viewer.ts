import type { WebSocket } from 'ws';
import type { Facts, Reply, Update } from '../shared/protocol.js';
import type { SceneSpec } from '../shared/requests.js';
import type { Cursor } from './sample-history.js';
import type { PackedScene } from '../session/messages.js';
import type { Stage } from './run-history.js';
import { keyOf, packOften } from '../shared/wire.js';

/** A page that leaves this much unread is asking without listening. */
const MOST_BUFFERED_BYTES = 128e6;

export type Headline = Omit<Update, keyof Facts | 'type' | 'epoch' | 'scenes' | 'films' | 'samples' | 'missed'>;

/** One page. It has one update under way at most, so a slow page gets fewer, and nothing piles up for it. */
export class Viewer {
  views = 0;
  scenes: readonly SceneSpec[] = [];
  isVisible = true;
  /** Whether the Governor has given up on it, until it draws again. */
  isOverdue = false;
  /** The latest version of the run that it has drawn in full. */
  drawn = -1;
  /** Observers are not served before this. */
  restsUntilMs = 0;
  private sent = -1;
  private isDrawing = false;
  private epoch = -1;
  private cursor: Cursor = { batches: 0, samples: 0 };
  private facts: Facts = {};
  private shown = new Map<string, PackedScene>();

  constructor(
    readonly socket: WebSocket,
    readonly isController: boolean,
  ) {}

  wants(version: number): boolean {
    return !this.isDrawing && this.sent < version;
  }

  noteDrawn(): void {
    this.drawn = this.sent;
    this.isDrawing = this.isOverdue = false;
  }

  /** A view that is opened again needs its scene again. */
  look(scenes: readonly SceneSpec[]): void {
    const keys = new Set(scenes.map(keyOf));
    this.scenes = scenes;
    this.shown = new Map([...this.shown].filter(([key]) => keys.has(key)));
  }

  /** Sends all that it lacks. Returns the bytes of that. */
  update(headline: Headline, stage: Stage, version: number): number {
    if (this.epoch !== stage.epoch) {
      [this.epoch, this.cursor, this.facts] = [stage.epoch, { batches: 0, samples: 0 }, {}];
      this.shown.clear();
    }
    const scenes = this.scenes.map(keyOf).flatMap((key) => {
      const scene = stage.sceneAt(key);
      if (scene === undefined || scene === this.shown.get(key)) return [];
      this.shown.set(key, scene);
      return [[key, scene.bytes] as const];
    });
    const news = Object.entries(stage.facts).filter(([name, fact]) => fact !== this.facts[name as keyof Facts]);
    const samples = stage.history.read(this.cursor);
    this.facts = stage.facts;
    this.isDrawing = true;
    if (stage.history.isRead(this.cursor)) this.sent = version;
    return this.send({
      ...{ type: 'update', epoch: stage.epoch, scenes, films: stage.filmLengths() },
      ...headline,
      ...samples,
      ...(Object.fromEntries(news) as Facts),
    });
  }

  send(message: Update | Reply): number {
    const bytes = packOften(message);
    if (this.socket.bufferedAmount > MOST_BUFFERED_BYTES) this.socket.terminate();
    else this.socket.send(bytes);
    return bytes.length;
  }
}
