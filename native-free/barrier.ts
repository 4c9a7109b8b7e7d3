// Arrivals are written by all and the generation is watched by all, so they stand on separate cache lines.
const ARRIVED = 0;
const GENERATION = 32;
const SLEEPERS = 64;
/** The lowest bit of the generation, which therefore advances by 2. */
const BROKEN = 1;

const FEWEST_SPINS = 1 << 6;
const MOST_SPINS = 1 << 14;
/** Once spinning has been given up, it is tried again in full after this many sleeps. */
const SLEEPS_PER_RETRY = 256;

export function createBarrier(): SharedArrayBuffer {
  return new SharedArrayBuffer(4 * (SLEEPERS + 32));
}

/** Releases every waiting party, and makes every later wait return false. Any thread may call it. */
export function breakBarrier(memory: SharedArrayBuffer): void {
  const words = new Int32Array(memory);
  Atomics.or(words, GENERATION, BROKEN);
  Atomics.notify(words, GENERATION);
}

/**
 * One party's handle on a reusable barrier. It spins, then sleeps. The spin shortens while it keeps failing, because
 * with more threads than cores a spinning thread only holds up the one that it waits for.
 */
export class Barrier {
  private readonly words: Int32Array;
  private spins = MOST_SPINS;
  private sleeps = 0;

  constructor(
    memory: SharedArrayBuffer,
    private readonly parties: number,
  ) {
    this.words = new Int32Array(memory);
  }

  /** Waits for all parties, whose earlier writes are then visible. Returns false if the barrier is broken. */
  wait(): boolean {
    const { words } = this;
    const generation = Atomics.load(words, GENERATION);
    if ((generation & BROKEN) !== 0) return false;
    if (Atomics.add(words, ARRIVED, 1) === this.parties - 1) {
      Atomics.store(words, ARRIVED, 0);
      Atomics.add(words, GENERATION, 2);
      if (Atomics.load(words, SLEEPERS) > 0) Atomics.notify(words, GENERATION);
      return true;
    }
    for (let spin = this.spins; spin > 0; spin--) {
      const current = Atomics.load(words, GENERATION);
      if (current === generation) continue;
      if (this.spins < MOST_SPINS) this.spins <<= 1;
      return current !== (generation | BROKEN);
    }
    return this.sleep(generation);
  }

  private sleep(generation: number): boolean {
    const { words } = this;
    this.sleeps = (this.sleeps + 1) % SLEEPS_PER_RETRY;
    this.spins = this.sleeps === 0 ? MOST_SPINS : Math.max(FEWEST_SPINS, this.spins >> 1);
    Atomics.add(words, SLEEPERS, 1);
    // A late notification for the generation before can wake this thread early.
    while (Atomics.load(words, GENERATION) === generation) Atomics.wait(words, GENERATION, generation);
    Atomics.sub(words, SLEEPERS, 1);
    return Atomics.load(words, GENERATION) !== (generation | BROKEN);
  }
}
