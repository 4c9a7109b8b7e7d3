import { scramble } from '../../../native-free/hash.js';
import { show } from '../../model/errors.js';
import type { Journal } from '../history/journal.js';
import { NOTE_WORDS, type Memo } from '../history/memo.js';
import type { ActivityBook } from './book.js';

// A note in the journal is an index complemented, one of these, and the earlier entry of the book.
const TOTAL = -2;
const LATEST = -3;
const SENT = -4;

/** Reading the clock twice takes about a two-hundredth of this. */
const MS_PER_SAMPLE = 0.02;
const LONGEST_GAP = 1024;
const SMOOTHING = 1 / 32;

/** The most words that a step's notes can take. */
export function wordsOfNotes({ totals, sent }: ActivityBook): number {
  return NOTE_WORDS * (2 * totals.length + sent.length);
}

export function isMeterNote(words: Int32Array, at: number): boolean {
  return words[at + 1] <= TOTAL;
}

/**
 * Writes one kernel's activity into the book, and takes it out again when a step is undone. Light transitions are timed
 * only at random gaps, and each sample then stands for its whole gap.
 */
export class Meter {
  /** The transitions to go until the next sample. The generated loops count it down. */
  readonly countdown = new Int32Array(new ArrayBuffer(4));
  private gap = 1;
  private samples = 0;
  private meanMs = MS_PER_SAMPLE;
  private startedMs = 0.5;
  private hitsBefore = 0;
  private readonly clockMs = timeTheClock();
  /** By output: the lasting number of the record that has its note. */
  private readonly noted: Float64Array;

  constructor(
    readonly book: ActivityBook,
    private readonly journal: Journal | undefined,
    private readonly memo: Memo | undefined,
  ) {
    this.noted = new Float64Array(journal === undefined ? 0 : book.sent.length).fill(-1);
  }

  start(): void {
    this.hitsBefore = this.memo?.hits ?? 0;
    this.startedMs = performance.now();
  }

  stop(model: number): void {
    if (this.book.measure === 'count') {
      this.countdown[0] = 0;
      return this.add(model, 1, 1);
    }
    const tookMs = Math.max(0, performance.now() - this.startedMs - this.clockMs);
    // A transition that was reused had cost its time once, and would cost that on another worker.
    const isReused = (this.memo?.hits ?? 0) > this.hitsBefore && this.book.latest[model] >= 0;
    this.add(model, isReused ? this.book.latest[model] : tookMs / 1000, this.gap);
    this.meanMs += SMOOTHING * (tookMs - this.meanMs);
    const longest = Math.min(LONGEST_GAP, (2 * MS_PER_SAMPLE) / this.meanMs);
    this.gap = 1 + Math.floor((longest * (scramble(++this.samples) >>> 0)) / 2 ** 32);
    this.countdown[0] = this.gap - 1;
  }

  noteOwn(model: number, amount: unknown): void {
    if (!(typeof amount === 'number' && amount >= 0 && amount < Infinity)) {
      throw new RangeError(`it returned ${show(amount)}, but an activity must be a finite number >= 0`);
    }
    this.add(model, amount, 1);
  }

  /** For a kernel with a journal. Without one, the generated code counts by itself. */
  noteSending(output: number): void {
    const { open, dropped } = this.journal as Journal;
    if (this.noted[output] !== open + dropped) this.save(SENT, this.book.sent, output);
    this.noted[output] = open + dropped;
    this.book.sent[output]++;
  }

  undo(at: number): void {
    const { words, doubles } = this.journal as Journal;
    const { totals, latest, sent } = this.book;
    const [index, column] = [~words[at], words[at + 1]];
    (column === TOTAL ? totals : column === LATEST ? latest : sent)[index] = doubles[(at >> 1) + 1];
    if (column === SENT) this.noted[index] = -1;
  }

  private add(model: number, amount: number, weight: number): void {
    const { totals, latest } = this.book;
    this.save(TOTAL, totals, model);
    this.save(LATEST, latest, model);
    totals[model] += weight * amount;
    latest[model] = amount;
  }

  private save(name: number, column: Float64Array, index: number): void {
    const { journal } = this;
    if (journal === undefined) return;
    const at = journal.end;
    journal.end = at + NOTE_WORDS;
    journal.words[at] = ~index;
    journal.words[at + 1] = name;
    journal.doubles[(at >> 1) + 1] = column[index];
  }
}

/** What a measurement of nothing gives at least. */
function timeTheClock(): number {
  let least = Infinity;
  for (let round = 0; round < 200; round++) least = Math.min(least, -performance.now() + performance.now());
  return least;
}
