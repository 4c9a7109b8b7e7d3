// The rollback of Time Warp (Jefferson, 1985), limited to the steps that depend on a straggler's receiver. A record is
// undone only after the later records of all its models, and no other record has to be undone with it. A sender is
// undone with its local receivers and so will send again, which is why no local message needs to be kept.
import { IntList } from '../../../../native-free/columns.js';
import { IdSorter } from '../../../../native-free/id-sorter.js';
import type { EventQueue } from '../../schedulers/scheduler.js';
import type { KernelData } from '../kernel-data.js';
import { DEFERRED } from '../state/step-state.js';
import type { MutableVirtualTime } from '../virtual-time.js';
import type { Memoizer } from './memoizer.js';
import { FIRST_METER_TAG, NOTE_WORDS, NUMBER_INPUT } from './notes.js';
import { DISTANCE, MODEL } from './row-layout.js';
import { HAS_INPUT_NOTES, NO_LINK, UNREPEATABLE, type UndoLog } from './undo-log.js';

const NO_ITEMS: readonly unknown[] = [];

interface UndoableKernel extends KernelData {
  readonly queue: EventQueue;
  readonly memoizer: Memoizer | undefined;
  readonly meter: { undo(index: number, tag: number, value: number): void } | undefined;
}

/** Undoes records of the undo log. The scheduler is told of the changed times all at once, in `reschedule`. */
export class Rollback {
  /** The transitions undone so far. */
  undone = 0;
  /** Pairs of a record that waits to be undone, and the first of its rows that may still have a later record. */
  private readonly stack = new IntList();
  private readonly touched: Int32Array;
  private readonly isTouched: Uint8Array;
  private touchedCount = 0;
  private readonly sorter: IdSorter;

  /** `unlink` is given the link of each record that is undone. */
  constructor(
    private readonly kernel: UndoableKernel,
    private readonly undoLog: UndoLog,
    private readonly unlink: (link: number) => void,
  ) {
    this.touched = new Int32Array(kernel.network.modelCount);
    this.isTouched = new Uint8Array(kernel.network.modelCount);
    this.sorter = new IdSorter(kernel.network.modelCount);
  }

  /** Whether the model has made a transition at `virtualTime` or later. */
  hasReached(model: number, virtualTime: MutableVirtualTime): boolean {
    const { undoLog } = this;
    const record = undoLog.latest[model];
    return record >= undoLog.head && !undoLog.isBefore(record, virtualTime);
  }

  /** Takes the model back to just before `virtualTime`. */
  rewind(model: number, virtualTime: MutableVirtualTime): void {
    while (this.hasReached(model, virtualTime)) this.undoWithDependents(this.undoLog.latest[model]);
  }

  /** Takes all models back to just before `virtualTime`. */
  rewindAll(virtualTime: MutableVirtualTime): void {
    const { undoLog } = this;
    for (let record = undoLog.open - 1; record >= undoLog.head; record--) {
      if (undoLog.stepOf(record) !== 0 && !undoLog.isBefore(record, virtualTime)) this.undo(record, true);
    }
  }

  /** Undoes the step that is under way, wherever it stands, and empties its bags. */
  abortStep(): void {
    const { undoLog } = this;
    const { state, bags } = this.kernel;
    // A model that is no longer on the work list has its row in the undo log, and its bags are empty already.
    for (let index = 0; index < state.workCount; index++) {
      const model = state.work[index];
      this.touch(model);
      state.hasInput[model] = 0;
      bags.clear(model);
    }
    state.workCount = state.changedCount = 0;
    undoLog.close(0);
    this.undo(undoLog.open - 1, false);
  }

  /** Marks a model whose time `reschedule` must pass to the scheduler. */
  touch(model: number): void {
    if (this.isTouched[model] === 0) this.touched[this.touchedCount++] = model;
    this.isTouched[model] = 1;
  }

  /** Ends a rollback: frees the undone records, and reschedules the models that it has touched. */
  reschedule(): void {
    const { undoLog, touched, touchedCount } = this;
    undoLog.trim();
    for (let index = 0; index < touchedCount; index++) this.isTouched[touched[index]] = 0;
    this.touchedCount = 0;
    this.sorter.sort(touched, touchedCount);
    this.kernel.queue.update(touched, touchedCount);
  }

  /** Undoes a record, after undoing depth first every later record that shares a model with it. */
  undoWithDependents(first: number): void {
    const { stack, undoLog } = this;
    const { words, latest } = undoLog;
    stack.push(first);
    stack.push(undoLog.firstRowOf(first));
    while (stack.length > 0) {
      const record = stack.items[stack.length - 2];
      const end = undoLog.firstRowOf(record + 1);
      let at = stack.items[stack.length - 1];
      while (at < end && (words[at + MODEL] < 0 || latest[words[at + MODEL]] === record)) at += this.sizeAt(at);
      if (at < end) {
        const later = latest[words[at + MODEL]];
        stack.items[stack.length - 1] = at;
        stack.push(later);
        stack.push(undoLog.firstRowOf(later));
      } else {
        stack.length -= 2;
        this.undo(record, true);
      }
    }
  }

  private sizeAt(at: number): number {
    const model = this.undoLog.words[at + MODEL];
    return model < 0 ? NOTE_WORDS : this.undoLog.saverOf(model).layout.size;
  }

  /** `isWhole` is false for an aborted step, some of whose transitions have not run. */
  private undo(record: number, isWhole: boolean): void {
    const { undoLog, kernel } = this;
    const { words, doubles, latest, kinds } = undoLog;
    const { kindOf } = kernel.network.modelTable;
    const end = undoLog.firstRowOf(record + 1);
    const items = undoLog.detach(record)?.items ?? NO_ITEMS;
    const isReusable = isWhole && undoLog.hasFlag(record, HAS_INPUT_NOTES) && !undoLog.hasFlag(record, UNREPEATABLE);
    const memoizer = isReusable ? kernel.memoizer : undefined;
    const { timeNext, workTotal } = kernel.state;
    let dueCount = 0;
    for (let at = undoLog.firstRowOf(record); at < end; at += this.sizeAt(at)) {
      const model = words[at + MODEL];
      if (model < 0) {
        const tag = words[at + 1];
        const value = doubles[(at >> 1) + 1];
        if (tag <= FIRST_METER_TAG) kernel.meter?.undo(~model, tag, value);
        else memoizer?.rememberInput(~model, tag === NUMBER_INPUT ? value : items[tag]);
        continue;
      }
      const saver = kinds[kindOf[model]];
      const result = memoizer?.resultOf(model);
      saver.restoreNumbers(model, words, doubles, at);
      if (saver.valueFields.length > 0) saver.restoreValues(model, items, words[at + saver.layout.valuesAt]);
      if (result !== undefined) memoizer?.remember(model, record, result);
      latest[model] = record - words[at + DISTANCE];
      this.touch(model);
      if (timeNext[model] === DEFERRED) timeNext[model] = undoLog.timeOf(record);
      else if (isWhole && timeNext[model] === undoLog.timeOf(record)) dueCount++;
    }
    memoizer?.endRecord();
    const link = undoLog.markUndone(record, dueCount);
    this.undone += workTotal - kernel.state.workTotal;
    if (link !== NO_LINK) this.unlink(link);
  }
}
