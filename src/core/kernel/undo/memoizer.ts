import { areEqual } from '../../copying/equality.js';
import { isObject } from '../../copying/object-graph.js';
import { Snapshot } from '../../copying/snapshot.js';
import type { Kernel } from '../kernel.js';
import type { Layout } from '../layout/network.js';
import { Stamp } from '../virtual-time.js';
import { MemoShifts } from './memo-throttle.js';
import type { Attachment, KindRows } from './state-saver.js';
import { NOTED, UNREPEATABLE, type Journal } from './undo-log.js';
import { attempt, copyExactly, copyValues, haveValues } from './value-comparison.js';

/** A note of one message stands among the rows: its input complemented, its place in the attachment or -1, a double. */
export const NOTE_WORDS = 4;
/** A model may have had any number of steps in one instant, and only the earliest of them are tried. */
const MOST_CANDIDATES = 4;
// Rough sizes, for the memory limit.
const BYTES_PER_RECOLLECTION = 512;
const BYTES_PER_NUMBER = 16;

/** The state after a transition. */
interface Result extends Attachment {
  readonly numbers: readonly number[];
}

/** A transition that was undone. */
interface Recollection {
  readonly stamp: Stamp;
  readonly numbers: readonly number[];
  readonly values: readonly unknown[];
  readonly timeLast: number;
  /** Each message follows the number of its input. */
  readonly mail: unknown[];
  readonly result: Result;
  readonly bytes: number;
  /** Whether the model was in this state when it was last saved. */
  fits: boolean;
}

/**
 * Remembers undone transitions, and stands in for one that meets the same state, mail and elapsed time again. The time
 * must be the same too, since a model can read it.
 */
export class Memo {
  /** By model: whether anything is remembered. */
  readonly knows: Uint8Array;
  readonly shifts = new MemoShifts();
  hits = 0;
  /** By model, with the earliest last. */
  private readonly recollections = new Map<number, Recollection[]>();
  /** Those of the record that is being undone. */
  private readonly fresh = new Map<number, Recollection>();

  constructor(
    private readonly kernel: Kernel<Layout>,
    private readonly journal: Journal,
  ) {
    this.knows = new Uint8Array(kernel.network.modelCount);
  }

  /** For a model that it knows, as that is saved. Its output may still change its state. */
  consider(model: number): void {
    const time = this.kernel.state.clock[0];
    const known = this.forget(model, ({ stamp }) => stamp.time < time);
    const rows = this.rowsOf(model);
    const numbers = rows.readNumbers(model);
    for (const each of known.slice(-MOST_CANDIDATES)) {
      each.fits =
        each.stamp.time === time &&
        each.numbers.every((number, index) => Object.is(number, numbers[index])) &&
        this.timed(rows, () => haveValues(rows, model, this.kernel.network.roster.rowOf[model], each.values));
    }
  }

  /** Before each transition while it is on duty. Returns whether it has stood in for it. */
  standIn(model: number): boolean {
    this.journal.flag(NOTED);
    if (this.kernel.state.hasMail[model] !== 0) this.noteMail(model);
    return this.knows[model] !== 0 && this.recall(model);
  }

  /** Just before a model is restored. Undefined if its state cannot be kept. */
  resultOf(model: number): Result | undefined {
    const rows = this.rowsOf(model);
    const result = { numbers: rows.readNumbers(model), items: [], bytes: 0 };
    return this.timed(rows, () => attempt(() => (rows.saveValues(model, result), result)));
  }

  /** Just after it is restored. */
  remember(model: number, record: number, result: Result): void {
    const { journal, kernel } = this;
    const rows = this.rowsOf(model);
    const values = this.timed(rows, () => attempt(() => copyValues(rows, kernel.network.roster.rowOf[model])));
    if (values === undefined) return;
    const recollection = {
      stamp: new Stamp().set(journal.timeOf(record), journal.stepOf(record)),
      numbers: rows.readNumbers(model),
      values,
      timeLast: kernel.state.timeLast[model],
      mail: [],
      result,
      bytes: BYTES_PER_RECOLLECTION + BYTES_PER_NUMBER * result.numbers.length + 2 * result.bytes,
      fits: false,
    };
    if (this.knows[model] === 0) this.recollections.set(model, []);
    this.recollections.get(model)?.push(recollection);
    this.fresh.set(model, recollection);
    this.knows[model] = 1;
    journal.charge(recollection.bytes);
  }

  /** A model's notes come after its row. */
  readNote(at: number, items: readonly unknown[]): void {
    const { words, doubles } = this.journal;
    const input = ~words[at];
    const message = words[at + 1] < 0 ? doubles[(at >> 1) + 1] : items[words[at + 1]];
    this.fresh.get(this.kernel.network.roster.modelOfInput[input])?.mail.push(input, message);
  }

  endRecord(): void {
    this.fresh.clear();
  }

  forgetBefore(limit: Stamp): void {
    for (const model of this.recollections.keys()) this.forget(model, ({ stamp }) => stamp.isBefore(limit));
  }

  private recall(model: number): boolean {
    const { state, bags, network } = this.kernel;
    const { firstInput, endInput } = network.roster;
    const hasMail = state.hasMail[model] !== 0;
    const known = this.recollections.get(model) as Recollection[];
    const hit = known
      .slice(-MOST_CANDIDATES)
      .findLast(
        (each) => each.fits && (!hasMail || each.timeLast === state.timeLast[model]) && this.hasMail(model, each),
      );
    if (hit === undefined) return false;
    const rows = this.rowsOf(model);
    if (hasMail && state.timeNext[model] === state.clock[0]) state.confluentTotal++;
    rows.writeNumbers(model, hit.result.numbers);
    this.timed(rows, () => rows.restoreValues(model, hit.result.items, 0));
    if (rows.layout.hasTimeLast) state.timeLast[model] = state.clock[0];
    state.hasMail[model] = 0;
    bags.counts.fill(0, firstInput[model], endInput[model]);
    const later = known.lastIndexOf(hit);
    this.forget(model, () => known.length > later);
    this.hits++;
    return true;
  }

  private hasMail(model: number, { mail }: Recollection): boolean {
    const { bags, network } = this.kernel;
    const { firstInput, endInput } = network.roster;
    let next = 0;
    for (let input = firstInput[model]; input < endInput[model]; input++) {
      for (let index = 0; index < bags.counts[input]; index++, next += 2) {
        const store = network.isNumeric(input) ? bags.numbers : bags.values;
        if (mail[next] !== input || !areEqual(mail[next + 1], store[bags.locate(input, index)])) return false;
      }
    }
    return next === mail.length;
  }

  private noteMail(model: number): void {
    const { journal, kernel } = this;
    const { words, doubles } = journal;
    const { bags, network } = kernel;
    const { firstInput, endInput } = network.roster;
    for (let input = firstInput[model], end = endInput[model]; input < end; input++) {
      for (let index = 0, count = bags.counts[input]; index < count; index++) {
        const at = journal.end;
        if (at + NOTE_WORDS > journal.wordLimit) return journal.flag(UNREPEATABLE);
        const place = index === 0 ? input : bags.annexes[input] + index;
        journal.end = at + NOTE_WORDS;
        words[at] = ~input;
        words[at + 1] = network.isNumeric(input) ? -1 : this.keepMessage(bags.values[place]);
        doubles[(at >> 1) + 1] = bags.numbers[place];
      }
    }
  }

  /** Keeps a copy, since the receiver may change the message. Returns its place in the attachment. */
  private keepMessage(message: unknown): number {
    const { journal } = this;
    const attachment = journal.attach();
    const copy = attempt(() => copyExactly(message));
    if (copy === undefined && message !== undefined) journal.flag(UNREPEATABLE);
    const bytes = isObject(copy) ? new Snapshot(copy, true).bytes : BYTES_PER_NUMBER;
    attachment.bytes += bytes;
    journal.charge(bytes);
    return attachment.items.push(copy) - 1;
  }

  /** Drops the model's earliest recollections while they are `spent`, and returns the rest. */
  private forget(model: number, spent: (earliest: Recollection) => boolean): Recollection[] {
    const known = this.recollections.get(model) as Recollection[];
    while (known.length > 0 && spent(known[known.length - 1])) {
      this.journal.charge(-(known.pop() as Recollection).bytes);
    }
    if (known.length === 0) this.recollections.delete(model);
    this.knows[model] = Math.sign(known.length);
    return known;
  }

  /** For a state of numbers alone, reading the clock would cost more than the work. */
  private timed<Outcome>(rows: KindRows, work: () => Outcome): Outcome {
    return rows.valueFields.length === 0 ? work() : this.shifts.handleValues(work);
  }

  private rowsOf(model: number): KindRows {
    return this.journal.kinds[this.kernel.network.roster.kindOf[model]];
  }
}
