// The behaviour of a cell in Timed Cell-DEVS (Wainer and Giambiasi, 2001). When a cell or one of its neighbours has
// emitted, the cell's rule proposes new values, and those that differ are emitted after a delay. With a transport
// delay, every change is queued. With an inertial delay, a change replaces the one that is waiting.
//
// A cell's earliest pending emission is in columns: its values (`upcoming`), its time (`dueAt`), and a mask with a bit
// for each value that it changes. Further emissions are in the list `later`, in order of time. Lists in a state are
// replaced and never changed, so a rollback needs to save only a reference. `cell-kind.ts` declares the columns.
import { show } from '../core/errors.js';
import type { CellBlock } from '../core/kernel/routing/cell-block.js';
import type { Bag } from '../core/modelling/behaviour.js';
import { Neighbourhood, OffsetIndex } from './neighbourhood.js';
import type { CellPlan, CellValue, CurrentCell } from './plan.js';

/** An emission that comes after the next one: its time, a bit for each value that it changes, and all values. */
export type PendingEmission = readonly [time: number, mask: number, ...values: CellValue[]];
/** A message that waits for the next step, with the name of its output. */
export type QueuedMessage = readonly [output: string, message: unknown];

export type Senders = Readonly<Record<string, (message: unknown) => void>>;
export type Bags = Readonly<Record<string, Bag<unknown>>>;

/** Runs the functions of all cells of one kind in one kernel. Each call names a cell by its row in the columns. */
export class CellRunner<Context> implements CurrentCell {
  row = 0;
  start = 0;
  cell = 0;
  readonly s: Record<string, unknown>;
  readonly neighbourhoods: readonly Neighbourhood[];
  readonly proposed: CellValue[];
  proposals = 0;
  private readonly context: Context;
  /** The number of values that a cell has. */
  private readonly count: number;
  private readonly emitted: readonly CellValue[][];
  private readonly upcoming: readonly CellValue[][];
  private readonly dueAt: Float64Array;
  private readonly masks: Int32Array;
  private readonly later: (readonly PendingEmission[] | null)[];
  private readonly sendings: (readonly QueuedMessage[] | null)[];
  private readonly hasEmitted: Uint8Array;
  private readonly canSend: boolean;
  private readonly differ: (one: CellValue, other: CellValue, quantum: number) => boolean;
  /** The list that the current evaluation has created. No saved state refers to it yet, so it may grow in place. */
  private newSendings: QueuedMessage[] | undefined = undefined;
  private senders: readonly Senders[string][] = [];
  private bags: readonly Bag<unknown>[] = [];

  constructor(
    readonly cellBlock: CellBlock,
    private readonly plan: CellPlan<Context>,
    s: Record<string, unknown>,
  ) {
    const { lattice } = cellBlock;
    const count = (this.count = plan.values.length);
    const columns = cellBlock.columns as unknown as never[];
    const index = new OffsetIndex(lattice);
    this.s = s;
    this.emitted = columns.slice(0, count);
    this.upcoming = columns.slice(count, 2 * count);
    [this.dueAt, this.masks, this.later, this.sendings, this.hasEmitted] = columns.slice(2 * count);
    this.canSend = Object.keys(plan.outputs).length > 0;
    this.differ = plan.hasTuples ? valuesDiffer : (numbersDiffer as typeof valuesDiffer);
    this.proposed = plan.hasTuples
      ? new Array<CellValue>(count).fill(NaN)
      : (new Float64Array(count) as unknown as number[]);
    this.neighbourhoods = this.emitted.map((column) => new Neighbourhood(column, lattice, this, index));
    this.context = plan.createContext(this);
  }

  get time(): number {
    return this.cellBlock.state.clock[0];
  }

  send(output: string, message: unknown): void {
    this.newSendings ??= this.sendings[this.row] = [...(this.sendings[this.row] ?? [])];
    this.newSendings.push([output, message]);
  }

  /** Initialises a cell, and schedules the emission of all its values for time 0. */
  init(row: number): void {
    this.seek(row);
    this.plan.init(this.context);
    for (let value = 0; value < this.count; value++) this.upcoming[value][row] = this.proposed[value];
    this.masks[row] = (1 << this.count) - 1;
    this.dueAt[row] = 0;
  }

  /** Sends the waiting messages, emits the values that are due, and wakes the cell's readers. */
  output(row: number, out: Senders): void {
    if (this.canSend && !this.sendAll(row, out)) return;
    if (this.senders.length === 0) this.senders = this.plan.values.map(({ output }) => out[output]);
    const { emitted, upcoming, senders, dueAt, count } = this;
    const time = dueAt[row];
    do {
      const mask = this.masks[row];
      for (let value = 0; value < count; value++) {
        if ((mask & (1 << value)) !== 0) senders[value]((emitted[value][row] = upcoming[value][row]));
      }
      if (this.later[row] === null) dueAt[row] = Infinity;
      else this.promote(row);
    } while (dueAt[row] === time);
    this.cellBlock.notifyReaders(row);
  }

  /** Runs the rule after an emission. A cell that was due only to send a message has no new values to consider. */
  internal(row: number): void {
    if (!this.canSend || this.hasEmitted[row] === 1) this.evaluate(row, undefined);
  }

  /**
   * Runs the rule or `onInput`, and schedules the changes. Returns whether the cell's next event must be rescheduled.
   */
  evaluate(row: number, inputs: Bags | undefined): boolean {
    const { plan, context } = this;
    this.seek(row);
    const hasInput = inputs !== undefined && this.hasInput(inputs);
    const delay = hasInput
      ? plan.onInput(context, inputs)
      : plan.rules[plan.zones === undefined ? 0 : plan.zones[this.cell]](context);
    const changes = this.proposals === 0 ? 0 : this.findChanges(row, delay);
    const hasMoved = changes !== 0 && this.schedule(row, changes, delay as number);
    return hasMoved || (this.canSend && this.sendings[row] !== null);
  }

  /** Makes a cell the current one, with nothing proposed. */
  private seek(row: number): void {
    const { cellBlock } = this;
    this.row = row;
    this.start = cellBlock.lattice.rowStarts[(this.cell = cellBlock.cellOf(row))];
    this.proposals = 0;
    this.newSendings = undefined;
  }

  private hasInput(inputs: Bags): boolean {
    if (this.bags.length === 0) this.bags = Object.values(inputs);
    for (let index = 0; index < this.bags.length; index++) if (this.bags[index].length > 0) return true;
    return false;
  }

  /** Returns a mask with a bit for each proposed value that is a change. */
  private findChanges(row: number, delay: unknown): number {
    if (!(typeof delay === 'number' && delay >= 0)) {
      throw new RangeError(`the rule set a value, so it must return a delay >= 0, not ${show(delay)}`);
    }
    const { plan, proposed, proposals } = this;
    const known = plan.isInertial ? this.upcoming : this.emitted;
    let changes = 0;
    for (let value = 0; value < this.count; value++) {
      if ((proposals & (1 << value)) !== 0 && this.differ(proposed[value], known[value][row], plan.quantum)) {
        changes |= 1 << value;
      }
    }
    return changes;
  }

  /** Schedules the emission of the `changes`. Returns whether it is the cell's next emission. */
  private schedule(row: number, changes: number, delay: number): boolean {
    const { dueAt, upcoming, proposed } = this;
    const time = this.time + delay;
    if (!this.plan.isInertial) {
      if (time === Infinity) return false;
      if (this.plan.skipsPending === true && (changes &= ~this.findPending(row, changes)) === 0) return false;
      if (dueAt[row] <= time) {
        return this.defer(row, [
          time,
          changes,
          ...Array.from(proposed, (value, index) => ((changes >> index) & 1 ? value : 0)),
        ]);
      }
      if (dueAt[row] < Infinity) {
        this.later[row] = [
          [dueAt[row], this.masks[row], ...upcoming.map((column) => column[row])],
          ...(this.later[row] ?? []),
        ];
      }
      this.masks[row] = changes;
    }
    for (let value = 0; value < this.count; value++) {
      if ((changes & (1 << value)) !== 0) upcoming[value][row] = proposed[value];
    }
    dueAt[row] = time;
    return true;
  }

  /** Returns a mask of those `changes` that equal the last pending emission of their value. */
  private findPending(row: number, changes: number): number {
    if (this.dueAt[row] === Infinity) return 0;
    let repeats = 0;
    for (let value = 0; value < this.count; value++) {
      const bit = changes & (1 << value);
      const last = this.later[row]?.findLast(([, mask]) => (mask & bit) !== 0);
      if (last === undefined && (this.masks[row] & bit) === 0) continue;
      const pending = last === undefined ? this.upcoming[value][row] : last[value + 2];
      if (!this.differ(this.proposed[value], pending, this.plan.quantum)) repeats |= bit;
    }
    return repeats;
  }

  /** Inserts an emission into `later`, after all those with the same or an earlier time. */
  private defer(row: number, entry: PendingEmission): false {
    const list = this.later[row] ?? [];
    this.later[row] = list.toSpliced(list.findLastIndex(([time]) => time <= entry[0]) + 1, 0, entry);
    return false;
  }

  /** Moves the first emission of `later` into the columns. */
  private promote(row: number): void {
    const list = this.later[row] as readonly PendingEmission[];
    const [first] = list;
    this.later[row] = list.length === 1 ? null : list.slice(1);
    this.dueAt[row] = first[0];
    this.masks[row] = first[1];
    for (let value = 0; value < this.count; value++) {
      if ((first[1] & (1 << value)) !== 0) this.upcoming[value][row] = first[value + 2];
    }
  }

  /** Sends the waiting messages. Returns whether an emission is due too. */
  private sendAll(row: number, out: Senders): boolean {
    const sendings = this.sendings[row];
    for (const [output, message] of sendings ?? []) out[output](message);
    this.sendings[row] = null;
    return (this.hasEmitted[row] = +(sendings === null || this.dueAt[row] <= this.time)) === 1;
  }
}

/** Returns whether two numbers differ by more than `quantum`. NaN is equal to itself, and to nothing else. */
export function numbersDiffer(one: number, other: number, quantum: number): boolean {
  return !(one === other || Math.abs(one - other) <= quantum || (one !== one && other !== other));
}

/** Does the same as `numbersDiffer` for values that may be tuples. */
export function valuesDiffer(one: CellValue, other: CellValue, quantum: number): boolean {
  if (typeof one === 'number' || typeof other === 'number') {
    return typeof one !== typeof other || numbersDiffer(one as number, other as number, quantum);
  }
  return one.length !== other.length || one.some((item, index) => numbersDiffer(item, other[index], quantum));
}
