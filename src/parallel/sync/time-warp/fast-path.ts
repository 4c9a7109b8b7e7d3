import type { Kernel } from '../../../core/kernel/kernel.js';
import { LEAST_PAUSE_STEP } from '../../../core/kernel/step/zero-time-guard.js';
import type { Journal } from '../../../core/kernel/undo/undo-log.js';
import { Stamp } from '../../../core/kernel/virtual-time.js';
import type { Outbox } from './messages/outbox.js';
import type { Drafts } from './messages/output-buffer.js';

/**
 * Runs steps that come after all others so far, from the kernel's clock on, and before the time `ends[0]`. They can
 * conflict with nothing, so this is the loop of one core plus the journal. Returns what is left of the budget.
 */
export type StraightRun = (ends: Float64Array, budget: number) => number;

export function createStraightRun(kernel: Kernel, journal: Journal, drafts: Drafts, outbox: Outbox): StraightRun {
  const { state, queue } = kernel;
  const { clock, timeNext, work } = state;
  const { emit, transition, stepAlone } = kernel.stepper;
  const { guard } = kernel;
  const watchFrom = Math.min(guard.watchFrom, LEAST_PAUSE_STEP);
  const stamp = new Stamp();

  function send(): void {
    outbox.settle(stamp.set(clock[0], state.step));
  }

  return (ends, budget) => {
    const end = ends[0];
    let left = budget | 0;
    while (left > 0 && !journal.isFull()) {
      const first = queue.peek();
      if (first < 0) break;
      const time = timeNext[first];
      if (time >= end || time < clock[0]) break;
      if (time > clock[0]) state.step = 0;
      if (state.step >= watchFrom && (state.step >= guard.watchFrom || guard.pausesAfter(time, state.step))) break;
      clock[0] = time;
      state.step++;
      const count = queue.take(work);
      if (count > 1) emit(count);
      const transitions = count > 1 ? transition() : stepAlone(first);
      if (drafts.count > 0) send();
      journal.close(transitions);
      left -= transitions;
    }
    return left;
  };
}
