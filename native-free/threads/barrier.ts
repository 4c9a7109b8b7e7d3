import { SpinLimit } from './spin-limit.js';

// Arrivals are written by all and the generation is watched by all, so they stand on separate cache lines.
const ARRIVED = 0;
const GENERATION = 32;
const SLEEPERS = 64;
/** The lowest bit of the generation, which therefore advances by 2. */
const BROKEN = 1;

export function createBarrier(): SharedArrayBuffer {
  return new SharedArrayBuffer(4 * (SLEEPERS + 32));
}

/** Releases every waiting party, and makes every later wait return false. Any thread may call it. */
export function breakBarrier(memory: SharedArrayBuffer): void {
  const words = new Int32Array(memory);
  Atomics.or(words, GENERATION, BROKEN);
  Atomics.notify(words, GENERATION);
}

/** `words` is a view of the barrier's memory. */
export function isBroken(words: Int32Array): boolean {
  return (Atomics.load(words, GENERATION) & BROKEN) !== 0;
}

/** One party's handle on a reusable barrier. It spins, then sleeps. */
export class Barrier {
  private readonly words: Int32Array;
  private readonly spinLimit = new SpinLimit();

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
    for (let spin = this.spinLimit.spins; spin > 0; spin--) {
      const current = Atomics.load(words, GENERATION);
      if (current === generation) continue;
      this.spinLimit.increase();
      return current !== (generation | BROKEN);
    }
    return this.sleep(generation);
  }

  private sleep(generation: number): boolean {
    const { words } = this;
    this.spinLimit.decrease();
    Atomics.add(words, SLEEPERS, 1);
    // A late notification for the generation before can wake this thread early.
    while (Atomics.load(words, GENERATION) === generation) Atomics.wait(words, GENERATION, generation);
    Atomics.sub(words, SLEEPERS, 1);
    return Atomics.load(words, GENERATION) !== (generation | BROKEN);
  }
}
