import { doubleRegister } from '../../../native-free/columns.js';
import { NOBODY } from '../../core/kernel/classic/deferred-imminents.js';
import { LiveKernel } from '../../core/kernel/dynamic/dynamic-kernel.js';
import type { Kernel } from '../../core/kernel/kernel.js';
import type { Layout } from '../../core/kernel/layout/network.js';
import type { Watcher } from '../../core/kernel/observing/event-recorder.js';
import { deliverArrivals, type Arrival } from '../../core/kernel/routing/injected-inputs.js';
import { RollbackCheck } from '../../core/kernel/undo/rollback-check.js';
import { PROGRESS_INTERVAL_MS } from '../api/report.js';
import {
  forEachKernel,
  initializeAll,
  positionOf,
  RankedFailure,
  resume,
  stopFor,
  type Order,
  type Position,
  type Protocol,
  type Stop,
} from './protocol.js';

const MOST_TRANSITIONS_PER_BATCH = 1 << 14;
const MOST_STEPS_PER_BATCH = 256;
const NO_ARRIVALS: readonly Arrival[] = [];

/** One kernel with all the models. A run that uses no special feature stays in the stepper's own loop. */
export class OneCore implements Protocol {
  private readonly live: LiveKernel | undefined;
  private readonly check: RollbackCheck | undefined;
  private readonly stepTime = doubleRegister();
  /** It starts small and doubles while batches are quick, so that a run of slow transitions can be paused too. */
  private batch = 1;

  /** A kernel with a journal has every step checked. */
  constructor(private readonly source: Kernel | LiveKernel) {
    this.live = source instanceof LiveKernel ? source : undefined;
    this.check = source instanceof LiveKernel || source.journal === undefined ? undefined : new RollbackCheck(source);
  }

  get kernels(): readonly Kernel<Layout>[] {
    return [this.kernel];
  }

  private get kernel(): Kernel<Layout> {
    return this.source instanceof LiveKernel ? this.source.kernel : this.source;
  }

  initialize(): void {
    const { live } = this;
    if (live === undefined) initializeAll(this.kernels);
    else forEachKernel(this.kernels, () => live.initialize());
  }

  position(): Position {
    return positionOf(this.kernel);
  }

  advance(order: Order, arrivals: readonly Arrival[]): Stop {
    resume(this.kernel, order);
    try {
      if (order.oneStep) return this.step(order, arrivals);
      const startedMs = performance.now();
      for (let beforeMs = startedMs; ;) {
        const stop = this.runBatch(order);
        if (stop !== 'stepped') return stop;
        const nowMs = performance.now();
        if (nowMs - beforeMs < PROGRESS_INTERVAL_MS / 4) {
          this.batch = Math.min(2 * this.batch, MOST_TRANSITIONS_PER_BATCH);
        }
        if (nowMs - startedMs >= Math.min(order.sliceMs, PROGRESS_INTERVAL_MS)) return 'paused';
        beforeMs = nowMs;
      }
    } catch (thrown) {
      const stop = stopFor(thrown);
      if (stop !== undefined) return stop;
      throw new RankedFailure(this.kernel, thrown);
    }
  }

  private runBatch(order: Order): Stop {
    const { kernel, batch } = this;
    if ((this.live ?? this.check ?? kernel.waiting) === undefined) {
      const { watcher } = kernel;
      if (watcher !== undefined) return kernel.occupy(() => runWatched(kernel, watcher, order.until, batch));
      return kernel.occupy(() => kernel.stepper.advance(order.until, batch)) > 0 ? 'end' : 'stepped';
    }
    for (let steps = Math.min(batch, MOST_STEPS_PER_BATCH); steps > 0; steps--) {
      const stop = this.step(order, NO_ARRIVALS);
      if (stop !== 'stepped') return stop;
      // Observers then find the simulation as it was right after their event.
      if ((this.kernel.watcher?.sightings.length ?? 0) > 0) return 'paused';
    }
    return 'stepped';
  }

  private step({ until, isInjecting }: Order, arrivals: readonly Arrival[]): Stop {
    const { kernel, live, stepTime } = this;
    stepTime[0] = isInjecting ? until : kernel.nextTime();
    if (stepTime[0] > until || stepTime[0] === Infinity) return 'end';
    kernel.stepper.begin(stepTime, 0);
    const restructurers = kernel.occupy(() => this.execute(this.chooseDue(isInjecting), arrivals));
    const meetsCondition = kernel.watcher?.commit() === true;
    if (live !== undefined && restructurers.length > 0) {
      live.restructure(restructurers);
      this.kernel.watcher?.commit();
    }
    return meetsCondition ? 'condition' : 'stepped';
  }

  /** In Classic DEVS, messages from outside have a step to themselves. */
  private chooseDue(isInjecting: boolean): number {
    const { waiting } = this.kernel;
    const count = this.kernel.takeDue();
    if (waiting === undefined || (count === 1 && waiting.contest.size === 0 && !isInjecting)) return count;
    waiting.park(count);
    return waiting.admit(isInjecting ? NOBODY : waiting.contest.winner());
  }

  /** Returns the models that may now change the structure. */
  private execute(dueCount: number, arrivals: readonly Arrival[]): readonly number[] {
    const { kernel, live, check } = this;
    const { stepper, state } = kernel;
    if (check !== undefined) {
      check.step(dueCount, arrivals);
      return [];
    }
    live?.orderWork(dueCount);
    stepper.emit(dueCount);
    deliverArrivals(kernel, arrivals);
    if (live !== undefined && dueCount > 1) {
      state.work.subarray(0, dueCount).sort();
      state.disorder = 1;
    }
    const restructurers = live?.restructurers() ?? [];
    kernel.transition();
    return restructurers;
  }
}

/** The stepper's own loop, up to the first step that the watcher has anything to say about. */
function runWatched({ queue, state, stepper }: Kernel<Layout>, watcher: Watcher, until: number, budget: number): Stop {
  for (let left = budget; left > 0;) {
    const first = queue.peek();
    if (first < 0 || state.timeNext[first] > until) return 'end';
    stepper.begin(state.timeNext, first);
    stepper.emit(queue.take(state.work));
    left -= stepper.transition();
    if (watcher.commit()) return 'condition';
    if (watcher.sightings.length > 0) return 'paused';
  }
  return 'stepped';
}
