import type { HoldMode } from '../session/messages.js';
import type { Viewer } from './viewer.js';

/** A page that has not drawn after this long is frozen or cut off. */
const DRAW_TIMEOUT_MS = 5000;

/** Decides when a run may pass the instant that it has shown. */
export class Governor {
  isOn = false;
  private held: { readonly version: number; readonly release: () => void } | undefined = undefined;
  private timer: NodeJS.Timeout | undefined = undefined;

  constructor(
    private readonly viewers: ReadonlySet<Viewer>,
    /** For when it has given up on a page. */
    private readonly onChange: () => void,
  ) {}

  get hold(): HoldMode {
    const awaited = [...this.viewers].filter((viewer) => this.awaits(viewer));
    return awaited.length === 0 ? 'none' : awaited.some(({ scenes }) => scenes.length > 0) ? 'instants' : 'samples';
  }

  /** An observer is never waited for. */
  awaits({ isController, isVisible, isOverdue, viewCount }: Viewer): boolean {
    return this.isOn && isController && isVisible && !isOverdue && viewCount > 0;
  }

  /** Calls `release` once that version has been drawn, unless a later one is held by then. */
  holdFor(version: number, release: () => void): void {
    this.held = { version, release };
    this.review();
  }

  /** After anything that may end the wait. */
  review(): void {
    const { held } = this;
    if (this.lateViewers().length > 0) {
      this.timer ??= setTimeout(() => this.giveUp(), DRAW_TIMEOUT_MS).unref();
      return;
    }
    clearTimeout(this.timer);
    this.held = this.timer = undefined;
    held?.release();
  }

  private lateViewers(): Viewer[] {
    const version = this.held?.version ?? -1;
    return [...this.viewers].filter((viewer) => this.awaits(viewer) && viewer.drawnVersion < version);
  }

  private giveUp(): void {
    for (const viewer of this.lateViewers()) viewer.isOverdue = true;
    this.onChange();
    this.review();
  }
}
