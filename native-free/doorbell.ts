import { Patience } from './patience.js';

/** In words. Each bell has a pair of cache lines to itself. */
const SPACING = 32;
const AWAKE = 0;
const LISTENING = 1;
/** A sleeper looks round this often, for news that rings no bell. */
const LONGEST_SLEEP_MS = 50;

export function createDoorbells(parties: number): SharedArrayBuffer {
  return new SharedArrayBuffer(4 * SPACING * parties);
}

/** One party's handle on the bells, by which those that poll for work can sleep while there is none. */
export class Doorbells {
  private readonly words: Int32Array;
  private readonly own: number;
  private readonly patience = new Patience();
  private vainPolls = 0;

  constructor(memory: SharedArrayBuffer, party: number) {
    this.words = new Int32Array(memory);
    this.own = SPACING * party;
  }

  /** After publishing work for a party. It costs one read unless that party is asleep. */
  ring(party: number): void {
    const { words } = this;
    if (Atomics.load(words, SPACING * party) === AWAKE) return;
    Atomics.store(words, SPACING * party, AWAKE);
    Atomics.notify(words, SPACING * party);
  }

  /** After a poll that found work. */
  rouse(): void {
    if (this.vainPolls === 0) return;
    if (this.vainPolls > 0) this.patience.reward();
    else Atomics.store(this.words, this.own, AWAKE);
    this.vainPolls = 0;
  }

  /** After a poll that found none. Between listening and sleeping there is always one more poll, so no ring is missed. */
  idle(): void {
    const { words, own, patience } = this;
    if (this.vainPolls < 0) Atomics.wait(words, own, LISTENING, LONGEST_SLEEP_MS);
    else if (++this.vainPolls < patience.spins) return;
    else patience.disappoint();
    this.vainPolls = -1;
    Atomics.store(words, own, LISTENING);
  }
}
