import type { Subscription } from '../session/messages.js';
import { keyOf } from '../shared/wire.js';
import { Governor } from './governor.js';
import { RunHistory } from './run-history.js';
import type { UpdateHeader, Viewer } from './viewer.js';

/** All observers of a run share this bandwidth, so that their cost to the run does not grow with their number. */
const OBSERVER_BYTES_PER_MS = 8000;
const MIN_OBSERVER_INTERVAL_MS = 50;
const MAX_SCENES = 64;

/**
 * Keeps the pages of one run up to date. It merges what they show into one subscription for the session, and sends each
 * page an update when it is ready for one.
 */
export class Broadcaster {
  readonly viewers = new Set<Viewer>();
  readonly governor = new Governor(this.viewers, () => this.updateSubscription());
  history = new RunHistory();
  /** Counts the changes to what pages show. A viewer is up to date when it was sent this version. */
  version = 0;
  private sentSubscription = '';
  private observersNotBeforeMs = 0;
  private timer: NodeJS.Timeout | undefined = undefined;

  constructor(
    private readonly run: {
      header(): Pick<UpdateHeader, 'status' | 'isLive' | 'speed' | 'watchToken'>;
      subscribe(subscription: Subscription): void;
    },
  ) {}

  /** Starts a new epoch, so that the pages discard what they were shown. */
  replaceHistory(history = new RunHistory()): void {
    this.history = history;
    this.sentSubscription = '';
    this.updateSubscription();
  }

  /**
   * Called after a page has come, gone or changed its views. If there are too many scenes, the controllers' go first.
   */
  updateSubscription(): void {
    const viewers = [...this.viewers].sort((one, other) => +other.isController - +one.isController);
    const specs = viewers.flatMap(({ isVisible, scenes }) => (isVisible ? scenes : []));
    const scenes = new Map([...new Map(specs.map((spec) => [keyOf(spec), spec]))].slice(0, MAX_SCENES));
    const subscription = { hold: this.governor.hold, scenes: [...scenes.values()] };
    if (this.run.header().isLive) this.history.keepOnly(new Set([...scenes.keys(), keyOf({ kind: 'workers' })]));
    const text = JSON.stringify(subscription);
    if (text !== this.sentSubscription) {
      this.sentSubscription = text;
      this.run.subscribe(subscription);
    }
    this.notifyChanged();
    this.governor.review();
  }

  /** Called after anything that pages show has changed. */
  notifyChanged(): void {
    this.version++;
    this.sendUpdates();
  }

  noteDrawn(viewer: Viewer): void {
    const { isOverdue } = viewer;
    viewer.noteDrawn();
    if (isOverdue) return this.updateSubscription();
    this.governor.review();
    this.sendUpdates();
  }

  /** The controllers come first, and then the observers who have waited longest. */
  private inServingOrder(): Viewer[] {
    return [...this.viewers].sort(
      (one, other) => +other.isController - +one.isController || one.notBeforeMs - other.notBeforeMs,
    );
  }

  /** Observers take turns, since a burst for all of them would take the processor from the run. */
  private sendUpdates(): void {
    const { governor, version, viewers } = this;
    const observers = [...viewers].filter(({ isController }) => !isController).length;
    for (const viewer of this.inServingOrder().filter((each) => each.needsUpdate(version))) {
      const { isController, notBeforeMs } = viewer;
      const waitMs = Math.max(notBeforeMs, this.observersNotBeforeMs) - performance.now();
      if (!isController && waitMs > 0) {
        this.timer ??= setTimeout(() => {
          this.timer = undefined;
          this.sendUpdates();
        }, Math.ceil(waitMs)).unref();
        return;
      }
      const { watchToken, ...header } = this.run.header();
      const own = { watchToken: isController ? watchToken : undefined, isAwaited: governor.awaits(viewer) };
      const bytes = viewer.update({ ...header, ...own, governor: governor.isOn, observers }, this.history, version);
      if (isController) continue;
      viewer.notBeforeMs = performance.now() + MIN_OBSERVER_INTERVAL_MS;
      this.observersNotBeforeMs = performance.now() + bytes / OBSERVER_BYTES_PER_MS;
    }
  }
}
