/// <reference lib="es2024.sharedmemory" />
import { SpinLimit } from './spin-limit.js';

/** In words. Each bell has a pair of cache lines to itself. */
const SPACING = 32;
const AWAKE = 0;
const LISTENING = 1;
const ASLEEP = 2;
/** A sleeper looks round this often, for news that rings no bell. */
const LONGEST_SLEEP_MS = 50;

export function createDoorbells(parties: number): SharedArrayBuffer {
  return new SharedArrayBuffer(4 * SPACING * parties);
}

/** One party's handle on the bells, by which those that poll for work can sleep while there is none. */
export class Doorbells {
  private readonly words: Int32Array;
  private readonly own: number;
  private readonly spinLimit = new SpinLimit();
  private isListening = false;

  constructor(memory: SharedArrayBuffer, party: number) {
    this.words = new Int32Array(memory);
    this.own = SPACING * party;
  }

  /** After publishing work for a party. It costs one read unless that party is idle. */
  ring(party: number): void {
    const { words } = this;
    if (Atomics.load(words, SPACING * party) === AWAKE) return;
    if (Atomics.exchange(words, SPACING * party, AWAKE) === ASLEEP) Atomics.notify(words, SPACING * party);
  }

  /** After a poll that found no work. It listens and returns first, and waits only next time, so no ring is missed. */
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

  /** For a party with an event loop, in place of `idle`. Call it before polling, and await it afterwards. */
  async nextRing(): Promise<void> {
    Atomics.store(this.words, this.own, ASLEEP);
    await Atomics.waitAsync(this.words, this.own, ASLEEP).value;
  }

  /** Returns whether the bell rang. */
  private spin(): boolean {
    const { words, own } = this;
    for (let spins = this.spinLimit.spins; spins > 0; spins--) if (Atomics.load(words, own) === AWAKE) return true;
    return false;
  }
}
