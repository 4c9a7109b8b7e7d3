import type { Kernel } from '../../../core/kernel/kernel.js';
import type { UndoLog } from '../../../core/kernel/undo/undo-log.js';
import { MutableVirtualTime } from '../../../core/kernel/virtual-time.js';
import type { Outbox } from './messages/outbox.js';
import type { OutputBuffer } from './messages/output-buffer.js';

/**
 * Runs steps that are later than all so far, from the kernel's clock up to just before the time `ends[0]`. They have no
 * messages from other workers and cannot conflict with anything, so this is the loop of one core plus the undo log. It
 * returns what is left of the budget of transitions.
 */
export type FastPath = (ends: Float64Array, budget: number) => number;

export function createFastPath(kernel: Kernel, undoLog: UndoLog, output: OutputBuffer, outbox: Outbox): FastPath {
  const { state, queue } = kernel;
  const { clock, timeNext, work } = state;
  const { emit, transition, stepAlone } = kernel.stepper;
  const { guard } = kernel;
  const { lastUnwatchedStep, watchFrom } = guard;
  const stamp = new MutableVirtualTime();

  function send(): void {
    outbox.sendOutput(stamp.set(clock[0], state.step));
  }

  return (ends, budget) => {
    const end = ends[0];
    let left = budget | 0;
    while (left > 0 && !undoLog.isFull()) {
      const first = queue.peek();
      if (first < 0) break;
      const time = timeNext[first];
      if (time >= end || time < clock[0]) break;
      if (time > clock[0]) state.step = 0;
      if (state.step >= lastUnwatchedStep && (state.step >= watchFrom || guard.pausesAfter(time, state.step))) break;
      clock[0] = time;
      state.step++;
      const count = queue.take(work);
      if (count > 1) emit(count);
      const transitions = count > 1 ? transition() : stepAlone(first);
      if (output.count > 0) send();
      undoLog.close(transitions);
      left -= transitions;
    }
    return left;
  };
}
