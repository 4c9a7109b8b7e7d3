/// <reference lib="es2024.sharedmemory" />
// Lets threads that poll for work sleep while there is none. Each thread has a doorbell, which is one word of shared
// memory, and whoever publishes work for a thread rings it. No wake-up is lost, because a thread first announces that
// it is listening, then polls once more, and sleeps only if the word has not changed since the announcement.
import { SpinLimit } from './spin-limit.js';

/** The number of 32-bit words between two doorbells, so that each has a pair of cache lines to itself. */
const SPACING = 32;
const AWAKE = 0;
const LISTENING = 1;
const ASLEEP = 2;
/** A sleeping thread wakes at least this often, to notice changes for which nobody rings. */
const LONGEST_SLEEP_MS = 50;

/** Allocates the shared memory for one doorbell for each of `parties` threads. */
export function createDoorbells(parties: number): SharedArrayBuffer {
  return new SharedArrayBuffer(4 * SPACING * parties);
}

/** One thread's handle on all doorbells. It waits on its own, and rings those of the others. */
export class Doorbells {
  private readonly words: Int32Array;
  private readonly own: number;
  private readonly spinLimit = new SpinLimit();
  private isListening = false;

  constructor(memory: SharedArrayBuffer, party: number) {
    this.words = new Int32Array(memory);
    this.own = SPACING * party;
  }

  /** Call this after publishing work for another thread. It costs one read unless that thread is idle. */
  ring(party: number): void {
    const { words } = this;
    if (Atomics.load(words, SPACING * party) === AWAKE) return;
    if (Atomics.exchange(words, SPACING * party, AWAKE) === ASLEEP) Atomics.notify(words, SPACING * party);
  }

  /**
   * Call this after a poll that found no work. Every other call only starts to listen, so that the caller polls again.
   */
  idle(): void {
    const { words, own } = this;
    if (!this.isListening) Atomics.store(words, own, LISTENING);
    else if (this.spin()) this.spinLimit.increase();
    else {
      this.spinLimit.decrease();
      Atomics.compareExchange(words, own, LISTENING, ASLEEP);
      Atomics.wait(words, own, ASLEEP, LONGEST_SLEEP_MS);
    }
    this.isListening = !this.isListening;
  }

  /** Replaces `idle` on a thread that must not block. Call it before polling, and await the result afterwards. */
  async nextRing(): Promise<void> {
    Atomics.store(this.words, this.own, ASLEEP);
    await Atomics.waitAsync(this.words, this.own, ASLEEP).value;
  }

  /** Busy-waits for a while, and returns whether the doorbell rang. */
  private spin(): boolean {
    const { words, own } = this;
    for (let spins = this.spinLimit.spins; spins > 0; spins--) if (Atomics.load(words, own) === AWAKE) return true;
    return false;
  }
}
