import { scramble } from './hash.js';

/** A hash set of pairs of non-negative 32-bit integers, by open addressing with linear probing. */
export class PairSet {
  /** A pair takes two words. The first is stored plus one, so that 0 marks a free place. */
  private table = new Int32Array(16);
  private size = 0;

  /** Adds a pair. Returns false if it was there already. */
  add(first: number, second: number): boolean {
    if (!insert(this.table, first + 1, second)) return false;
    if (3 * ++this.size > this.table.length) this.grow();
    return true;
  }

  private grow(): void {
    const old = this.table;
    this.table = new Int32Array(old.length * (old.length < 1 << 16 ? 4 : 2));
    for (let place = 0; place < old.length; place += 2) {
      if (old[place] !== 0) insert(this.table, old[place], old[place + 1]);
    }
  }
}

function insert(table: Int32Array, first: number, second: number): boolean {
  const mask = table.length - 2;
  let place = scramble((Math.imul(first, 0x2545f491) + second) | 0) & mask;
  for (; table[place] !== 0; place = (place + 2) & mask) {
    if (table[place] === first && table[place + 1] === second) return false;
  }
  table[place] = first;
  table[place + 1] = second;
  return true;
}
