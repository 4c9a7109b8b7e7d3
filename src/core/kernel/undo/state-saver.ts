import { isObject } from '../../copying/graph/object-graph.js';
import { saverFor, type Saver, type SavingChoice } from '../../copying/saving.js';
import { Snapshot } from '../../copying/snapshot.js';
import { messageOf, show } from '../../errors.js';
import type { Atomic } from '../../modelling/atomic.js';
import { StateFault } from '../faults.js';
import type { StateTable } from '../state/state-table.js';
import type { StepState } from '../state/step-state.js';
import type { CodeListener } from './options.js';
import { FIRST_DOUBLE, layOutRow, type RowLayout } from './row-layout.js';

/** A field that holds any data, and how it is saved and compared. */
export interface ValueField {
  readonly name: string;
  readonly column: unknown[];
  readonly choice: SavingChoice;
  readonly saver: Saver;
  readonly equals: ((first: unknown, second: unknown) => boolean) | undefined;
}

/** What a record of the undo log keeps besides numbers. */
export interface Attachment {
  readonly items: unknown[];
  bytes: number;
}

const BYTES_PER_ITEM = 16;

/** Saves and restores the states of one kind. Only the writing of numbers to the undo log is left to generated code. */
export class StateSaver {
  readonly layout: RowLayout;
  readonly valueFields: readonly ValueField[];
  private readonly doubleColumns: readonly Float64Array[];
  private readonly intColumns: readonly (Int32Array | Uint8Array)[];

  constructor(
    definition: Atomic,
    { types, columns }: StateTable,
    private readonly state: StepState,
    private readonly rowOf: Int32Array,
    runChoice: SavingChoice,
    private readonly onCode: CodeListener,
  ) {
    this.layout = layOutRow(definition);
    this.doubleColumns = this.layout.doubleFields.map((field) => columns[field] as Float64Array);
    this.intColumns = this.layout.ints.map(({ field }) => columns[field] as Int32Array | Uint8Array);
    this.valueFields = this.layout.valueFields.map((field) => {
      const { copy: choice = runChoice, equals } = types[field].objectOptions ?? {};
      const { name } = definition.fields[field];
      return { name, column: columns[field] as unknown[], choice, saver: saverFor(choice), equals };
    });
  }

  /** Saves a model's state apart from the undo log, and returns a function that restores it. */
  save(model: number): () => void {
    const numbers = this.readNumbers(model);
    const values: Attachment = { items: [], bytes: 0 };
    this.saveValues(model, values);
    return () => {
      this.writeNumbers(model, numbers);
      this.restoreValues(model, values.items, 0);
    };
  }

  /** Adds the model's values to the attachment. */
  saveValues(model: number, attachment: Attachment): void {
    const row = this.rowOf[model];
    for (const { name, column, choice, saver } of this.valueFields) {
      let saved = column[row];
      try {
        if (isObject(saved)) attachment.bytes += saver.bytesOf((saved = saver.save(saved)));
        // These choices promise to save everything, but cannot save what a function's closure holds.
        if (choice === 'deep' || choice === 'msgpack') this.reportCode(model, name, saved);
      } catch (cause) {
        const advice = `Give the field a copy function, or copy: 'assign' if its value is never changed in place. Lockstep saves nothing`;
        throw new StateFault(model, `cannot save the field ${show(name)}: ${messageOf(cause)}. ${advice}`, cause);
      }
      attachment.bytes += BYTES_PER_ITEM + (typeof saved === 'string' ? saved.length : 0);
      attachment.items.push(saved);
    }
  }

  /** Restores the model's values from an attachment's items, starting at `first`. */
  restoreValues(model: number, items: readonly unknown[], first: number): void {
    const row = this.rowOf[model];
    this.valueFields.forEach(({ name, column, saver }, index) => {
      const saved = items[first + index];
      try {
        column[row] = isObject(saved) ? saver.restore(saved) : saved;
      } catch (cause) {
        throw new StateFault(model, `cannot restore the field ${show(name)}: ${messageOf(cause)}`, cause);
      }
    });
  }

  /** Restores the model's times and numeric fields from the row that starts at `words[at]`. */
  restoreNumbers(model: number, words: Int32Array, doubles: Float64Array, at: number): void {
    const { layout, doubleColumns, intColumns, state } = this;
    const { ints, firstInt } = layout;
    const row = this.rowOf[model];
    let double = (at >> 1) + FIRST_DOUBLE;
    state.timeNext[model] = doubles[double++];
    if (layout.hasTimeLast) state.timeLast[model] = doubles[double++];
    for (let index = 0; index < doubleColumns.length; index++) doubleColumns[index][row] = doubles[double + index];
    for (let index = 0; index < intColumns.length; index++) {
      intColumns[index][row * ints[index].width + ints[index].offset] = words[at + firstInt + index];
    }
  }

  /** The model's next event time and numeric fields, as they are now. */
  readNumbers(model: number): number[] {
    const row = this.rowOf[model];
    const numbers = [this.state.timeNext[model]];
    for (const column of this.doubleColumns) numbers.push(column[row]);
    this.layout.ints.forEach(({ width, offset }, index) => numbers.push(this.intColumns[index][row * width + offset]));
    return numbers;
  }

  /** Puts back what `readNumbers` gave. */
  writeNumbers(model: number, numbers: readonly number[]): void {
    const row = this.rowOf[model];
    let next = 0;
    this.state.timeNext[model] = numbers[next++];
    for (const column of this.doubleColumns) column[row] = numbers[next++];
    this.layout.ints.forEach(({ width, offset }, index) => {
      this.intColumns[index][row * width + offset] = numbers[next++];
    });
  }

  private reportCode(model: number, field: string, saved: unknown): void {
    if (typeof saved === 'function') return this.onCode(model, field, saved);
    if (saved instanceof Snapshot && saved.code !== undefined) {
      for (const code of saved.code) this.onCode(model, field, code);
    }
  }
}
