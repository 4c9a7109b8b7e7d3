import { explaining } from '../../core/errors.js';
import type { Kernel } from '../../core/kernel/kernel.js';
import type { Network } from '../../core/kernel/layout/network.js';
import type { ObservedEvent } from '../../core/kernel/observing/events.js';
import { stateEvent } from '../../core/kernel/observing/state-events.js';
import { changeRow } from '../../core/kernel/state/state-change.js';
import type { VirtualTime } from '../../core/kernel/virtual-time.js';
import { findAtomic, pathOf } from '../../core/structure/model-node.js';
import { mapKernels, setClock } from './protocol.js';

/** Does what `setState` asks, if the model is in one of these kernels. Returns the event for tracers. */
export function editState(
  kernels: readonly Kernel<Network>[],
  path: string,
  changes: unknown,
  reschedules: boolean,
  now: VirtualTime,
): ObservedEvent[] {
  const { root, modelTable } = kernels[0].network;
  const part = findAtomic(root, path);
  const { model } = part;
  const kernel = kernels.find((each) => each.owns(model));
  // Any kernel may hold a mirror of a cell.
  const holders = kernels.filter((each) => each === kernel || each.cellBlockOf(model) !== undefined);
  const undos = explaining(`Cannot change the state of ${JSON.stringify(path)}`, () =>
    holders.map(({ tables }) => changeRow(tables[modelTable.kindOf[model]], modelTable.rowOf[model], changes)),
  );
  if (kernel === undefined) return [];
  try {
    if (reschedules) mapKernels([kernel], () => reschedule(kernel, model, now));
  } catch (failure) {
    for (const undo of undos) undo();
    throw failure;
  }
  return [stateEvent(kernel, model, { ...now, path: pathOf(part), kind: 'changed' })];
}

function reschedule(kernel: Kernel<Network>, model: number, now: VirtualTime): void {
  const { state, grid } = kernel;
  kernel.deferred?.releaseAll();
  setClock(kernel, now);
  kernel.codeOf(model).reschedule(state, model);
  // The clock may stand between two multiples of the resolution, and the nearer one may have passed.
  if (grid !== undefined) state.timeNext[model] = grid.nearestFrom(now.time, state.timeNext[model]);
  state.timeLast[model] = now.time;
  kernel.queue.update(Int32Array.of(model), 1);
}
