// Converts between rows of a path and a worker, as users write them, and `owners`, which has each model's worker.
import { explaining, show, UsageError } from '../../core/errors.js';
import type { FlatNetwork } from '../../core/kernel/layout/flat-network.js';
import type { FixedNode } from '../../core/structure/fixed-node.js';
import { findNode } from '../../core/structure/model-node.js';
import type { Assignment } from './options.js';
import type { Units } from './units.js';

export const UNPLACED = -1;

/** Writes the rows into `owners`, and returns that. */
export function assign(
  network: FlatNetwork,
  rows: readonly Assignment[],
  workers: number,
  owners: Int32Array,
): Int32Array {
  rows.forEach(({ path, worker, place }, index) => {
    const assignRow = (): void => {
      if (!(Number.isInteger(worker) && worker >= 0 && worker < workers)) {
        throw new RangeError(`the worker must be a whole number from 0 to ${workers - 1}, not ${show(worker)}`);
      }
      const { firstModel, atomics } = findNode(network.root, path) as FixedNode;
      owners.fill(worker, firstModel, firstModel + atomics);
    };
    explaining(place ?? `Row ${index + 1}`, assignRow, UsageError);
  });
  return owners;
}

/** Throws unless the rows cover every model. */
export function assignAll(network: FlatNetwork, rows: readonly Assignment[], workers: number): Int32Array {
  const owners = assign(network, rows, workers, new Int32Array(network.modelCount).fill(UNPLACED));
  const missing = owners.indexOf(UNPLACED);
  if (missing < 0) return owners;
  const source = rows.at(0)?.place?.replace(/:\d+$/, '') ?? 'The allocation';
  throw new UsageError(`${source} gives no worker for ${show(network.pathOf(missing))}`);
}

/** The worker that `place()` asks for, for each model; undefined if it was never called. An inner hint wins. */
export function hintsOf({ hierarchy, modelCount }: FlatNetwork, workers: number): Int32Array | undefined {
  let owners: Int32Array | undefined;
  for (const { composition, before } of hierarchy.scopes) {
    for (const batch of composition.hints.size === 0 ? [] : composition.batches) {
      for (let index = 0; index < batch.count; index++) {
        const worker = composition.hints.get(batch.firstPosition + index);
        if (worker === undefined) continue;
        const first = before.atomics + batch.before.atomics + index * batch.each.atomics;
        owners ??= new Int32Array(modelCount).fill(UNPLACED);
        owners.fill(worker % workers, first, first + batch.each.atomics);
      }
    }
  }
  return owners;
}

/** Gives a row for each unit, or for each of its models if it is split over workers. */
export function listAssignments(network: FlatNetwork, units: Units, owners: Int32Array): Assignment[] {
  const rows: Assignment[] = [];
  for (let unit = 0; unit < units.count; unit++) {
    const first = units.firstModel[unit];
    const own = owners.subarray(first, units.firstModel[unit + 1]);
    if (own.every((worker) => worker === own[0])) rows.push({ path: units.pathOf(unit), worker: own[0] });
    else own.forEach((worker, index) => rows.push({ path: network.pathOf(first + index), worker }));
  }
  return rows;
}
