import { print, type Printed } from '../printing.js';

/** Prints what a model prints, but only once, even if a leg is repeated. It comes in the same order each time. */
export class Echo {
  /** While a run is repeated up to where it stood. */
  isMuted = false;
  /** Since the end of the latest leg: the texts that were shown, and those that have come from the present threads. */
  private shown = 0;
  private seen = 0;

  take(printed: Printed): void {
    if (this.isMuted || ++this.seen <= this.shown) return;
    this.shown = this.seen;
    print(printed);
  }

  /** After any call that has succeeded. The repeat of a leg may be shorter than the one that was lost. */
  settle(): void {
    this.shown -= this.seen;
    this.seen = 0;
  }

  rewind(): void {
    this.seen = 0;
  }
}
