// The two phases of a step of Parallel DEVS: all outputs, and then all transitions. Both visit models in their order of
// creation, whatever the scheduler. The exceptions are the transitions of `stepAlone` and of a dynamic structure, whose
// order no state can show. This is the hot path, so it is made of closures over arrays that are never replaced.
import { copyInts } from '../../../../native-free/columns.js';
import { IdSorter, mergeInto } from '../../../../native-free/id-sorter.js';
import type { EventQueue } from '../../schedulers/scheduler.js';
import type { ModelFault } from '../faults.js';
import type { ModelTable } from '../layout/model-table.js';
import type { StepState } from '../state/step-state.js';
import type { KindLoops, TransitionTimer } from './kind-loops.js';
import type { ZeroTimeGuard } from './zero-time-guard.js';

/** A step is `begin`, `emit` and `transition`. Between the last two, a parallel run exchanges messages. */
export interface Stepper {
  /** Initializes the ascending `models`, and schedules them. */
  readonly initialize: (models: Int32Array) => void;
  /** Moves the clock to `times[index]`. */
  readonly begin: (times: Float64Array, index: number) => void;
  /** Routes the output of the `count` due models that the queue has put on the work list. */
  readonly emit: (count: number) => void;
  /** The parts of `emit`, for a caller that must put remote messages between those of the due models. */
  readonly openWorkList: (count: number) => void;
  readonly emitRange: (from: number, to: number) => void;
  /** Runs the transitions of the work list, and reschedules its models. Returns the number of transitions. */
  readonly transition: () => number;
  /** Replaces `emit` and `transition` if only `model` is due. It and `runUntil` must not be used with a listener. */
  readonly stepAlone: (model: number) => number;
  /** Runs the steps up to `until`, but stops after about `budget` transitions. Returns what is left of the budget. */
  readonly runUntil: (until: number, budget: number) => number;
}

export function createStepper(
  state: StepState,
  queue: EventQueue,
  { kindOf, kinds }: ModelTable,
  loops: readonly KindLoops[],
  guard: ZeroTimeGuard,
  timer: TransitionTimer | undefined,
): Stepper {
  const { clock, timeNext, work } = state;
  const { lastUnwatchedStep } = guard;
  const sorter = new IdSorter(work.length);
  const receivers = new Int32Array(work.length);
  // The most numerous kind has call sites of its own, which V8 can turn into direct calls.
  const mainKind = kinds.reduce((main, { rowCount }, kind) => (rowCount > kinds[main].rowCount ? kind : main), 0);
  const main = loops[mainKind];
  const emitters = loops.map((kind) => kind.emit);
  const timed = timer === undefined ? loops : loops.map((kind) => timer.timing(kind));
  const transitioners = loops.map((kind) => kind.transition);

  /** All loops are called from this one place, which keeps V8 from inlining them here and so splitting their budget. */
  function dispatch(loopsByKind: readonly KindLoops['emit'][], from: number, to: number): void {
    for (let at = from; at < to;) at = loopsByKind[kindOf[work[at]]](state, at, to);
  }

  function transitionRange(from: number, to: number): void {
    dispatch(transitioners, from, to);
  }

  function initialize(models: Int32Array): void {
    const initializers = loops.map((kind) => kind.initialize);
    work.set(models);
    dispatch(initializers, 0, models.length);
    queue.update(work, models.length);
  }

  function begin(times: Float64Array, index: number): void {
    if (times[index] === clock[0]) {
      if (++state.step > lastUnwatchedStep) guard.watch(state);
    } else {
      clock[0] = times[index];
      state.step = 1;
    }
  }

  function openWorkList(dueCount: number): void {
    state.workCount = state.dueCount = dueCount;
    state.lastListed = dueCount === 0 ? 0 : work[dueCount - 1];
    state.needsSort = 0;
    state.messageCeiling = state.messageTotal + state.messageLimit;
  }

  function emit(count: number): void {
    openWorkList(count);
    dispatch(emitters, 0, count);
  }

  function emitRange(from: number, to: number): void {
    dispatch(emitters, from, to);
  }

  function transition(): number {
    const { workCount: count, dueCount, listener } = state;
    if (state.needsSort !== 0) mergeReceivers();
    listener?.beforeTransitions();
    if (timer === undefined) dispatch(transitioners, 0, count);
    else timer.sampleList(work, count, transitionRange);
    listener?.afterTransitions();
    queue.update(work, state.changedCount);
    state.dueTotal += dueCount;
    state.workTotal += count;
    state.changedCount = 0;
    return count;
  }

  function mergeReceivers(): void {
    const { workCount, dueCount } = state;
    copyInts(work, dueCount, receivers, 0, workCount - dueCount);
    sorter.sort(receivers, workCount - dueCount);
    mergeInto(work, dueCount, receivers, workCount - dueCount);
  }

  /**
   * The very common step in which one model is due. If it sends to at most one other model, its own transition runs
   * first, which neither model can notice.
   */
  function stepAlone(model: number): number {
    const kind = kindOf[model];
    openWorkList(1);
    const isSampled = timer !== undefined && timer.isStepSampled();
    const code = isSampled ? timed : loops;
    let done: boolean;
    try {
      done = kind === mainKind && !isSampled ? main.runImminent(state, model) : code[kind].runImminent(state, model);
    } catch (fault) {
      // Of two failing transitions, the earlier model's is reported, as it is in any other step.
      const receiverIsEarlier = state.workCount === 2 && work[1] < model;
      if (receiverIsEarlier && (fault as ModelFault).functionName !== 'output') {
        loops[kindOf[work[1]]].runReceiver(state, work[1]);
      }
      throw fault;
    }
    if (!done) return transition();
    const count = state.workCount;
    let changed = 1;
    if (count === 2) {
      const receiver = work[1];
      const other = kindOf[receiver];
      changed += +(other === mainKind && !isSampled
        ? main.runReceiver(state, receiver)
        : code[other].runReceiver(state, receiver));
      if (receiver < model && changed === 2) {
        work[0] = receiver;
        work[1] = model;
      }
    }
    queue.update(work, changed);
    state.dueTotal++;
    state.workTotal += count;
    return count;
  }

  function runUntil(until: number, budget: number): number {
    const end = +until;
    let left = budget | 0;
    while (left > 0) {
      const first = queue.peek();
      if (first < 0 || timeNext[first] > end) break;
      begin(timeNext, first);
      const count = queue.take(work);
      if (count > 1) emit(count);
      left -= count > 1 ? transition() : stepAlone(first);
    }
    return left;
  }

  return { initialize, begin, emit, openWorkList, emitRange, transition, stepAlone, runUntil };
}
