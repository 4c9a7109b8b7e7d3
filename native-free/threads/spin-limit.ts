const FEWEST_SPINS = 1 << 6;
const MOST_SPINS = 1 << 14;
/** The limit returns to its maximum after this many sleeps, in case spinning has begun to pay again. */
const SLEEPS_PER_RETRY = 256;

/**
 * Decides how long a waiting thread spins before it sleeps. The limit falls while spinning keeps failing, because with
 * more threads than cores a spinning thread only holds up the one that it waits for.
 */
export class SpinLimit {
  spins = MOST_SPINS;
  private sleeps = 0;

  /** Call this when a wait ended while the thread was spinning. */
  increase(): void {
    if (this.spins < MOST_SPINS) this.spins <<= 1;
  }

  /** Call this when the thread had to sleep. */
  decrease(): void {
    this.sleeps = (this.sleeps + 1) % SLEEPS_PER_RETRY;
    this.spins = this.sleeps === 0 ? MOST_SPINS : Math.max(FEWEST_SPINS, this.spins >> 1);
  }
}
