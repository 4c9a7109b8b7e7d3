const FEWEST_SPINS = 1 << 6;
const MOST_SPINS = 1 << 14;
/** Once spinning has been given up, it is tried again in full after this many sleeps. */
const SLEEPS_PER_RETRY = 256;

/**
 * How long a thread spins before it sleeps. The spin shortens while it keeps failing, because with more threads than
 * cores a spinning thread only holds up the one that it waits for.
 */
export class SpinLimit {
  spins = MOST_SPINS;
  private sleeps = 0;

  increase(): void {
    if (this.spins < MOST_SPINS) this.spins <<= 1;
  }

  decrease(): void {
    this.sleeps = (this.sleeps + 1) % SLEEPS_PER_RETRY;
    this.spins = this.sleeps === 0 ? MOST_SPINS : Math.max(FEWEST_SPINS, this.spins >> 1);
  }
}
