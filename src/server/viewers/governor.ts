// The Governor keeps a run from passing an instant until the views have drawn it. It does so by withholding the
// acknowledgement of the session's latest frame until every awaited page has drawn the version that includes that
// frame. A page that takes too long is not awaited until it draws again, so no page can stop a run for good.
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
    /** Called when the Governor has given up on a page. */
    private readonly onChange: () => void,
  ) {}

  /** Where the session must stop and wait. Pages that show no scene need only the instants with tracked events. */
  get hold(): HoldMode {
    const awaited = [...this.viewers].filter((viewer) => this.awaits(viewer));
    return awaited.length === 0 ? 'none' : awaited.some(({ scenes }) => scenes.length > 0) ? 'instants' : 'samples';
  }

  /** Whether the run waits for this page. It never waits for an observer. */
  awaits({ isController, isVisible, isOverdue, viewCount }: Viewer): boolean {
    return this.isOn && isController && isVisible && !isOverdue && viewCount > 0;
  }

  /** Calls `release` once the awaited pages have drawn that version, unless a later call has replaced it by then. */
  holdFor(version: number, release: () => void): void {
    this.held = { version, release };
    this.review();
  }

  /** Releases the run if no page is late. It is called after anything that may end the wait. */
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
