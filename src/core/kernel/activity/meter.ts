// Measures activity (Muzy and Zeigler): how much each model computes, and how many messages each output sends.
// Placement uses it to balance workers. Under Time Warp each change also leaves a note in the undo log, so undone work
// is not counted.
import { show } from '../../errors.js';
import type { KindLoops, TransitionTimer } from '../step/kind-loops.js';
import type { Memoizer } from '../undo/memoizer.js';
import { addNote, FIRST_METER_TAG, NOTE_WORDS } from '../undo/notes.js';
import type { UndoLog } from '../undo/undo-log.js';
import { Sampler } from './sampler.js';
import type { ActivityTotals } from './totals.js';

// The tags of the meter's notes, one for each array of the totals.
const TOTAL = FIRST_METER_TAG;
const LATEST = FIRST_METER_TAG - 1;
const SENT = FIRST_METER_TAG - 2;

/** The most words that a step's notes can take. */
export function wordsOfNotes({ totals, sent }: ActivityTotals): number {
  return NOTE_WORDS * (2 * totals.length + sent.length);
}

/** Adds one kernel's activity to the totals, and takes it out again when a step is undone. */
export class ActivityMeter implements TransitionTimer {
  readonly sampler = new Sampler();
  private hitsBefore = 0;
  /** By output: the record that has a note of its count already, plus `UndoLog.dropped`. */
  private readonly noted: Float64Array;

  constructor(
    readonly activityTotals: ActivityTotals,
    private readonly undoLog: UndoLog | undefined,
    private readonly memoizer: Memoizer | undefined,
  ) {
    this.noted = new Float64Array(undoLog === undefined ? 0 : activityTotals.sent.length).fill(-1);
  }

  sampleList(work: Int32Array, count: number, run: (from: number, to: number) => void): void {
    const { sampler } = this;
    for (let at = 0, end: number; at < count; at = end) {
      const model = work[at];
      const isSampled = sampler.countdown === 0;
      end = isSampled ? at + 1 : Math.min(count, at + sampler.countdown);
      if (isSampled) this.drawGap().start();
      else sampler.countdown -= end - at;
      run(at, end);
      if (isSampled) this.stop(model);
    }
  }

  isStepSampled(): boolean {
    if (this.sampler.countdown-- > 0) return false;
    this.drawGap();
    return true;
  }

  timing(loops: KindLoops): KindLoops {
    const runImminent: KindLoops['runImminent'] = (caller, model) => {
      this.start();
      const isDone = loops.runImminent(caller, model);
      if (isDone) this.stop(model);
      return isDone;
    };
    const runReceiver: KindLoops['runReceiver'] = (caller, model) => {
      this.start();
      const hasChanged = loops.runReceiver(caller, model);
      this.stop(model);
      return hasChanged;
    };
    return { ...loops, runImminent, runReceiver };
  }

  addOwnMeasure(model: number, amount: unknown): void {
    if (!(typeof amount === 'number' && amount >= 0 && amount < Infinity)) {
      throw new RangeError(`it returned ${show(amount)}, but an activity must be a finite number >= 0`);
    }
    this.add(model, amount, 1);
  }

  /** Counts a message in a kernel that has an undo log. Without one, the generated code does the counting. */
  countMessage(output: number): void {
    const { open, dropped } = this.undoLog as UndoLog;
    if (this.noted[output] !== open + dropped) this.save(SENT, this.activityTotals.sent, output);
    this.noted[output] = open + dropped;
    this.activityTotals.sent[output]++;
  }

  /** Puts back the earlier value that a note in the undo log holds. */
  undo(index: number, tag: number, value: number): void {
    const { totals, latest, sent } = this.activityTotals;
    (tag === TOTAL ? totals : tag === LATEST ? latest : sent)[index] = value;
    if (tag === SENT) this.noted[index] = -1;
  }

  private drawGap(): this {
    if (this.activityTotals.measure === 'time') this.sampler.drawGap();
    else this.sampler.countdown = 0;
    return this;
  }

  private start(): void {
    this.hitsBefore = this.memoizer?.hits ?? 0;
    if (this.activityTotals.measure === 'time') this.sampler.start();
  }

  private stop(model: number): void {
    const { activityTotals, sampler } = this;
    if (activityTotals.measure === 'count') return this.add(model, 1, 1);
    const seconds = sampler.stop();
    // A memoized transition counts with the time that it took before, which is what it would cost on another worker.
    const isReused = (this.memoizer?.hits ?? 0) > this.hitsBefore && activityTotals.latest[model] >= 0;
    this.add(model, isReused ? activityTotals.latest[model] : seconds, sampler.weight);
  }

  private add(model: number, amount: number, weight: number): void {
    const { totals, latest } = this.activityTotals;
    this.save(TOTAL, totals, model);
    this.save(LATEST, latest, model);
    totals[model] += weight * amount;
    latest[model] = amount;
  }

  private save(tag: number, column: Float64Array, index: number): void {
    if (this.undoLog !== undefined) addNote(this.undoLog, index, tag, column, index);
  }
}
