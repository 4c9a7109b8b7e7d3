// A reusable barrier for threads, in shared memory: the central counter with a generation number that textbooks call a
// sense-reversing barrier. Each thread adds itself to the counter and waits for the generation to change. The last one
// to arrive resets the counter before it advances the generation, so a thread that hurries on to the next round can
// never be counted in this one. A waiting thread spins first, and sleeps only if that takes too long.
import { SpinLimit } from './spin-limit.js';

// These are indexes of 32-bit words. All threads write the counter and poll the generation, so the two stand on
// separate cache lines.
const ARRIVED = 0;
const GENERATION = 32;
const SLEEPERS = 64;
/** This bit of the generation marks a broken barrier. The generation therefore advances by 2. */
const BROKEN = 1;

/** Allocates the shared memory of a barrier. */
export function createBarrier(): SharedArrayBuffer {
  return new SharedArrayBuffer(4 * (SLEEPERS + 32));
}

/** Releases every waiting party, and makes every later wait return false. Any thread may call it. */
export function breakBarrier(memory: SharedArrayBuffer): void {
  const words = new Int32Array(memory);
  Atomics.or(words, GENERATION, BROKEN);
  Atomics.notify(words, GENERATION);
}

/** Returns whether `breakBarrier` has been called. `words` is a view of the barrier's memory. */
export function isBroken(words: Int32Array): boolean {
  return (Atomics.load(words, GENERATION) & BROKEN) !== 0;
}

/** One thread's handle on a barrier at which `parties` threads meet. */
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
