// Memoization of rolled-back transitions, as in PythonPDEVS (Van Tendeloo and Vangheluwe). A rollback hands over the
// state before and after each undone transition, and its inputs. If the model meets the same state, inputs and elapsed
// time again, the earlier result is reused. The simulated time must be the same too, since a model can read it.
import { areEqual } from '../../copying/equality.js';
import { isObject } from '../../copying/graph/object-graph.js';
import { Snapshot } from '../../copying/snapshot.js';
import { attempt } from '../../errors.js';
import type { KernelData } from '../kernel-data.js';
import { MutableVirtualTime } from '../virtual-time.js';
import { MemoThrottle } from './memo-throttle.js';
import { addNote, NOTE_WORDS, NUMBER_INPUT } from './notes.js';
import type { Attachment, StateSaver } from './state-saver.js';
import { HAS_INPUT_NOTES, UNREPEATABLE, type UndoLog } from './undo-log.js';
import { copyExactly, copyValues, haveValues } from './value-comparison.js';

/** A model may have had any number of steps in one instant, and only the earliest of them are tried. */
const MOST_CANDIDATES = 4;
// These are rough sizes, for the memory limit.
const BYTES_PER_ENTRY = 512;
const BYTES_PER_NUMBER = 16;

/** The state after a transition. */
interface Result extends Attachment {
  readonly numbers: readonly number[];
}

/** A transition that was undone. `numbers`, `values` and `timeLast` are the state before it. */
interface MemoEntry {
  readonly virtualTime: MutableVirtualTime;
  readonly numbers: readonly number[];
  readonly values: readonly unknown[];
  readonly timeLast: number;
  /** Pairs of the number of an input and a message. */
  readonly inputs: unknown[];
  readonly result: Result;
  readonly bytes: number;
  /** Whether the model was in this state when it was last saved. */
  matchesState: boolean;
}

/** Remembers the undone transitions of one kernel, and reuses their results. */
export class Memoizer {
  /** By model: whether anything is remembered. */
  readonly hasEntries: Uint8Array;
  readonly throttle = new MemoThrottle();
  hits = 0;
  /** By model, with the earliest last. */
  private readonly entries = new Map<number, MemoEntry[]>();
  /** The entries of the record that is being undone, by model. */
  private readonly fresh = new Map<number, MemoEntry>();

  constructor(
    private readonly kernel: KernelData,
    private readonly undoLog: UndoLog,
  ) {
    this.hasEntries = new Uint8Array(kernel.network.modelCount);
  }

  /** Compares a model with its entries as it is saved. That cannot wait, since its output may change its state. */
  matchState(model: number): void {
    const time = this.kernel.state.clock[0];
    const entries = this.forget(model, ({ virtualTime }) => virtualTime.time < time);
    const saver = this.undoLog.saverOf(model);
    const numbers = saver.readNumbers(model);
    for (const each of entries.slice(-MOST_CANDIDATES)) {
      each.matchesState =
        each.virtualTime.time === time &&
        each.numbers.every((number, index) => Object.is(number, numbers[index])) &&
        this.timed(saver, () => haveValues(saver, model, this.kernel.network.modelTable.rowOf[model], each.values));
    }
  }

  /** This runs before each transition while memoization is active. Returns whether a result has replaced it. */
  tryReuse(model: number): boolean {
    this.undoLog.flag(HAS_INPUT_NOTES);
    if (this.kernel.state.hasInput[model] !== 0) this.noteInputs(model);
    return this.hasEntries[model] !== 0 && this.reuse(model);
  }

  /** Takes the state of a model that is about to be restored. It gives undefined if the state cannot be saved. */
  resultOf(model: number): Result | undefined {
    const saver = this.undoLog.saverOf(model);
    const result = { numbers: saver.readNumbers(model), items: [], bytes: 0 };
    return this.timed(saver, () => attempt(() => (saver.saveValues(model, result), result)));
  }

  /** Makes an entry for a model that has just been restored. */
  remember(model: number, record: number, result: Result): void {
    const { undoLog, kernel } = this;
    const saver = this.undoLog.saverOf(model);
    const values = this.timed(saver, () => attempt(() => copyValues(saver, kernel.network.modelTable.rowOf[model])));
    if (values === undefined) return;
    const entry = {
      virtualTime: new MutableVirtualTime().set(undoLog.timeOf(record), undoLog.stepOf(record)),
      numbers: saver.readNumbers(model),
      values,
      timeLast: kernel.state.timeLast[model],
      inputs: [],
      result,
      bytes: BYTES_PER_ENTRY + BYTES_PER_NUMBER * result.numbers.length + 2 * result.bytes,
      matchesState: false,
    };
    if (this.hasEntries[model] === 0) this.entries.set(model, []);
    this.entries.get(model)?.push(entry);
    this.fresh.set(model, entry);
    this.hasEntries[model] = 1;
    undoLog.charge(entry.bytes);
  }

  /** Adds a message from the notes of the record that is being undone. A model's notes come after its row. */
  rememberInput(input: number, message: unknown): void {
    this.fresh.get(this.kernel.network.modelTable.modelOfInput[input])?.inputs.push(input, message);
  }

  endRecord(): void {
    this.fresh.clear();
  }

  forgetBefore(limit: MutableVirtualTime): void {
    for (const model of this.entries.keys()) this.forget(model, ({ virtualTime }) => virtualTime.isBefore(limit));
  }

  private reuse(model: number): boolean {
    const { state, bags } = this.kernel;
    const hasInput = state.hasInput[model] !== 0;
    const entries = this.entries.get(model) as MemoEntry[];
    const isRepeated = (entry: MemoEntry): boolean =>
      entry.matchesState && (!hasInput || entry.timeLast === state.timeLast[model]) && this.hasInputsOf(model, entry);
    const hit = entries.slice(-MOST_CANDIDATES).findLast(isRepeated);
    if (hit === undefined) return false;
    const saver = this.undoLog.saverOf(model);
    if (hasInput && state.timeNext[model] === state.clock[0]) state.confluentTotal++;
    saver.writeNumbers(model, hit.result.numbers);
    this.timed(saver, () => saver.restoreValues(model, hit.result.items, 0));
    if (saver.layout.hasTimeLast) state.timeLast[model] = state.clock[0];
    state.hasInput[model] = 0;
    bags.clear(model);
    const later = entries.lastIndexOf(hit);
    this.forget(model, () => entries.length > later);
    this.hits++;
    return true;
  }

  private hasInputsOf(model: number, { inputs }: MemoEntry): boolean {
    const { bags, network } = this.kernel;
    const { firstInput, endInput } = network.modelTable;
    let next = 0;
    for (let input = firstInput[model]; input < endInput[model]; input++) {
      for (const message of bags.messagesAt(input)) {
        if (inputs[next++] !== input || !areEqual(inputs[next++], message)) return false;
      }
    }
    return next === inputs.length;
  }

  private noteInputs(model: number): void {
    const { undoLog } = this;
    const { bags, network } = this.kernel;
    const { firstInput, endInput } = network.modelTable;
    for (let input = firstInput[model], end = endInput[model]; input < end; input++) {
      for (let index = 0, count = bags.counts[input]; index < count; index++) {
        if (undoLog.end + NOTE_WORDS > undoLog.wordLimit) return undoLog.flag(UNREPEATABLE);
        const place = index === 0 ? input : bags.spillStarts[input] + index;
        const tag = bags.storeOf(input) === bags.numbers ? NUMBER_INPUT : this.keepMessage(bags.values[place]);
        addNote(undoLog, input, tag, bags.numbers, place);
      }
    }
  }

  /** Keeps a copy, since the receiver may change the message. Returns its place in the attachment. */
  private keepMessage(message: unknown): number {
    const { undoLog } = this;
    const attachment = undoLog.attach();
    const copy = attempt(() => copyExactly(message));
    if (copy === undefined && message !== undefined) undoLog.flag(UNREPEATABLE);
    const bytes = isObject(copy) ? new Snapshot(copy, true).bytes : BYTES_PER_NUMBER;
    attachment.bytes += bytes;
    undoLog.charge(bytes);
    return attachment.items.push(copy) - 1;
  }

  /** Drops the model's earliest entries for as long as they are obsolete, and returns the rest. */
  private forget(model: number, isObsolete: (earliest: MemoEntry) => boolean): MemoEntry[] {
    const entries = this.entries.get(model) as MemoEntry[];
    while (entries.length > 0 && isObsolete(entries[entries.length - 1])) {
      this.undoLog.charge(-(entries.pop() as MemoEntry).bytes);
    }
    if (entries.length === 0) this.entries.delete(model);
    this.hasEntries[model] = Math.sign(entries.length);
    return entries;
  }

  /** Times the handling of objects for the throttle. For numbers alone, the clock would cost more than the work. */
  private timed<Outcome>(saver: StateSaver, work: () => Outcome): Outcome {
    return saver.valueFields.length === 0 ? work() : this.throttle.handleValues(work);
  }
}
