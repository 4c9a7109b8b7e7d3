import { doubleRegister } from '../../../native-free/columns.js';
import { RollbackCheck } from '../../core/kernel/checks/rollback-check.js';
import { NO_MODEL } from '../../core/kernel/classic/deferred-imminents.js';
import { DynamicKernel } from '../../core/kernel/dynamic/dynamic-kernel.js';
import type { Kernel } from '../../core/kernel/kernel.js';
import type { Network } from '../../core/kernel/layout/network.js';
import type { EventRecorder } from '../../core/kernel/observing/event-recorder.js';
import { deliverInjected, type InjectedInput } from '../../core/kernel/routing/injected-inputs.js';
import type { VirtualTime } from '../../core/kernel/virtual-time.js';
import { PROGRESS_INTERVAL_MS } from '../api/report.js';
import {
  beginSegment,
  clockOf,
  RankedFailure,
  stopReasonOf,
  type Protocol,
  type Segment,
  type StopReason,
} from './protocol.js';

const MOST_TRANSITIONS_PER_BATCH = 1 << 14;
const MOST_STEPS_PER_BATCH = 256;
const NO_INJECTIONS: readonly InjectedInput[] = [];

/** The protocol of one kernel with all the models. A run that uses no special feature stays in the stepper's loop. */
export class OneCore implements Protocol {
  readonly dynamic: DynamicKernel | undefined;
  private readonly check: RollbackCheck | undefined;
  private readonly stepTime = doubleRegister();
  /** The transitions between two looks at the wall clock. It starts small, so that a slow model can be paused too. */
  private batch = 1;

  /** If the kernel has an undo log, the rollback check runs on every step. */
  constructor(private readonly source: Kernel | DynamicKernel) {
    this.dynamic = source instanceof DynamicKernel ? source : undefined;
    this.check =
      source instanceof DynamicKernel || source.undoLog === undefined ? undefined : new RollbackCheck(source);
  }

  get kernels(): readonly Kernel<Network>[] {
    return [this.kernel];
  }

  private get kernel(): Kernel<Network> {
    return this.source instanceof DynamicKernel ? this.source.kernel : this.source;
  }

  latestStep(): VirtualTime {
    return clockOf(this.kernel);
  }

  advance(segment: Segment, injected: readonly InjectedInput[]): StopReason {
    beginSegment(this.kernel, segment);
    try {
      if (segment.oneStep) return this.step(segment, injected);
      const startedMs = performance.now();
      for (let beforeMs = startedMs; ;) {
        const stop = this.runBatch(segment);
        if (stop !== 'stepped') return stop;
        const nowMs = performance.now();
        if (nowMs - beforeMs < PROGRESS_INTERVAL_MS / 4) {
          this.batch = Math.min(2 * this.batch, MOST_TRANSITIONS_PER_BATCH);
        }
        if (nowMs - startedMs >= Math.min(segment.sliceMs, PROGRESS_INTERVAL_MS)) return 'paused';
        beforeMs = nowMs;
      }
    } catch (thrown) {
      const stop = stopReasonOf(thrown);
      if (stop !== undefined) return stop;
      throw new RankedFailure(this.kernel, thrown);
    }
  }

  private runBatch(segment: Segment): StopReason {
    const { kernel, batch } = this;
    if ((this.dynamic ?? this.check ?? kernel.deferred) === undefined) {
      const { recorder } = kernel;
      if (recorder !== undefined) return kernel.enter(() => runObserved(kernel, recorder, segment.until, batch));
      return kernel.enter(() => kernel.stepper.runUntil(segment.until, batch)) > 0 ? 'end' : 'stepped';
    }
    for (let steps = Math.min(batch, MOST_STEPS_PER_BATCH); steps > 0; steps--) {
      const stop = this.step(segment, NO_INJECTIONS);
      if (stop !== 'stepped') return stop;
      // Observers then find the simulation as it was right after their event.
      if ((this.kernel.recorder?.observedEvents.length ?? 0) > 0) return 'paused';
    }
    return 'stepped';
  }

  private step({ until, isInjecting }: Segment, injected: readonly InjectedInput[]): StopReason {
    const { kernel, dynamic, stepTime } = this;
    stepTime[0] = isInjecting ? until : kernel.nextTime();
    if (stepTime[0] > until || stepTime[0] === Infinity) return 'end';
    kernel.stepper.begin(stepTime, 0);
    const restructurers = kernel.enter(() => this.execute(this.chooseDue(isInjecting), injected));
    const meetsCondition = kernel.recorder?.commit() === true;
    if (dynamic !== undefined && restructurers.length > 0) {
      dynamic.restructure(restructurers);
      this.kernel.recorder?.commit();
    }
    return meetsCondition ? 'condition' : 'stepped';
  }

  /** In Classic DEVS, messages from outside have a step to themselves. */
  private chooseDue(isInjecting: boolean): number {
    const { deferred } = this.kernel;
    const count = this.kernel.takeDue();
    if (deferred === undefined || (count === 1 && deferred.tieBreaker.size === 0 && !isInjecting)) return count;
    deferred.defer(count);
    return deferred.activate(isInjecting ? NO_MODEL : deferred.tieBreaker.winner());
  }

  /** Runs the outputs and the transitions of a step. Returns the models that may now change the structure. */
  private execute(dueCount: number, injected: readonly InjectedInput[]): readonly number[] {
    const { kernel, dynamic, check } = this;
    const { stepper, state } = kernel;
    if (check !== undefined) {
      check.step(dueCount, injected);
      return [];
    }
    dynamic?.orderWork(dueCount);
    stepper.emit(dueCount);
    deliverInjected(kernel, injected);
    if (dynamic !== undefined && dueCount > 1) {
      // The outputs have run in order of creation. The loops and the scheduler need ascending numbers.
      state.work.subarray(0, dueCount).sort();
      state.needsSort = 1;
    }
    const restructurers = dynamic?.restructurers() ?? [];
    kernel.transition();
    return restructurers;
  }
}

/** The stepper's loop for a run with observers. It returns after the first step that has events for them. */
function runObserved(
  { queue, state, stepper }: Kernel<Network>,
  recorder: EventRecorder,
  until: number,
  budget: number,
): StopReason {
  for (let left = budget; left > 0;) {
    const first = queue.peek();
    if (first < 0 || state.timeNext[first] > until) return 'end';
    stepper.begin(state.timeNext, first);
    stepper.emit(queue.take(state.work));
    left -= stepper.transition();
    if (recorder.commit()) return 'condition';
    if (recorder.observedEvents.length > 0) return 'paused';
  }
  return 'stepped';
}
