import type { Hold } from '../session/messages.js';
import type { SceneSpec } from '../shared/requests.js';
import { keyOf } from '../shared/wire.js';
import { Governor } from './governor.js';
import { Stage } from './run-history.js';
import type { Headline, Viewer } from './viewer.js';

/** All observers of a run share this, so that their number does not decide what they cost it. */
const OBSERVER_BYTES_PER_MS = 8000;
const LEAST_OBSERVER_REST_MS = 50;
const MOST_SCENES = 64;

export interface TownParams {
  readonly hold: Hold;
  readonly scenes: readonly SceneSpec[];
}

/** The pages that look at one run, and what they are shown. */
export class Gallery {
  readonly viewers = new Set<Viewer>();
  readonly governor = new Governor(this.viewers, () => this.reconsider());
  stage = new Stage();
  version = 0;
  private toldWishes = '';
  private observersRestUntilMs = 0;
  private timer: NodeJS.Timeout | undefined = undefined;

  constructor(
    private readonly run: {
      headline(): Pick<Headline, 'status' | 'isLive' | 'speed' | 'watchToken'>;
      wish(wishes: TownParams): void;
    },
  ) {}

  /** Voids all that was shown. */
  replaceStage(stage = new Stage()): void {
    this.stage = stage;
    this.toldWishes = '';
    this.reconsider();
  }

  /** After a page has come, gone or changed its views. The controllers' scenes go first. */
  reconsider(): void {
    const viewers = [...this.viewers].sort((one, other) => +other.isController - +one.isController);
    const specs = viewers.flatMap(({ isVisible, scenes }) => (isVisible ? scenes : []));
    const scenes = new Map([...new Map(specs.map((spec) => [keyOf(spec), spec]))].slice(0, MOST_SCENES));
    const wishes = { hold: this.governor.hold, scenes: [...scenes.values()] };
    if (this.run.headline().isLive) this.stage.keepOnly(new Set([...scenes.keys(), keyOf({ kind: 'workers' })]));
    if (this.toldWishes !== (this.toldWishes = JSON.stringify(wishes))) this.run.wish(wishes);
    this.touch();
    this.governor.review();
  }

  /** After anything that pages show has changed. */
  touch(): void {
    this.version++;
    this.serve();
  }

  noteDrawn(viewer: Viewer): void {
    const { isOverdue } = viewer;
    viewer.noteDrawn();
    if (isOverdue) return this.reconsider();
    this.governor.review();
    this.serve();
  }

  /** The controllers, and then the observers who have waited longest. */
  private inTurn(): Viewer[] {
    return [...this.viewers].sort(
      (one, other) => +other.isController - +one.isController || one.restsUntilMs - other.restsUntilMs,
    );
  }

  /** Observers take turns, since a burst for all of them would take the processor from the run. */
  private serve(): void {
    const { governor, version, viewers } = this;
    const observers = [...viewers].filter(({ isController }) => !isController).length;
    for (const viewer of this.inTurn().filter((each) => each.wants(version))) {
      const { isController, restsUntilMs } = viewer;
      const waitMs = Math.max(restsUntilMs, this.observersRestUntilMs) - performance.now();
      if (!isController && waitMs > 0) {
        this.timer ??= setTimeout(() => [(this.timer = undefined), this.serve()], Math.ceil(waitMs)).unref();
        return;
      }
      const { watchToken, ...headline } = this.run.headline();
      const own = { watchToken: isController ? watchToken : undefined, isAwaited: governor.awaits(viewer) };
      const bytes = viewer.update({ ...headline, ...own, governor: governor.isOn, observers }, this.stage, version);
      if (isController) continue;
      viewer.restsUntilMs = performance.now() + LEAST_OBSERVER_REST_MS;
      this.observersRestUntilMs = performance.now() + bytes / OBSERVER_BYTES_PER_MS;
    }
  }
}
