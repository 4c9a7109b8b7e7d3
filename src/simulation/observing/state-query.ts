// Samples the states of many models between two segments, for the workbench's views. It adds nothing to the event loop.
import type { Kernel } from '../../core/kernel/kernel.js';
import type { Network } from '../../core/kernel/layout/network.js';
import type { TraceEvent } from '../../core/kernel/observing/events.js';
import { stateEvent } from '../../core/kernel/observing/state-events.js';

/** Asks for one field of many models. Of an object it takes the `member`, and of an array otherwise the first item. */
export interface ColumnQuery {
  readonly models: Int32Array;
  readonly field: string;
  readonly member?: string;
  /** On one core, the values may be written into this array, to save allocating one. */
  readonly into?: Float64Array;
}

export interface StateQuery {
  readonly columns: readonly ColumnQuery[];
  /** The models whose whole state is wanted. */
  readonly states: readonly number[];
}

export interface StateSample {
  /** NaN stands for what is not a number. A partition gives 0 for the models of other partitions. */
  readonly columns: Float64Array[];
  readonly states: TraceEvent[];
  /** The number of models of each worker. */
  readonly sizes: number[];
}

export function sampleStates(kernels: readonly Kernel<Network>[], { columns, states }: StateQuery): StateSample {
  return {
    columns: columns.map((query) => {
      const values = query.into ?? new Float64Array(query.models.length);
      for (const kernel of kernels) readColumn(kernel, query, values);
      return values;
    }),
    states: kernels.flatMap((kernel) =>
      states
        .filter((model) => kernel.owns(model))
        .map((model) => {
          const [time, path] = [kernel.state.clock[0], kernel.network.pathOf(model)];
          return stateEvent(kernel, model, { time, step: 0, path, kind: 'initial' }).event as TraceEvent;
        }),
    ),
    sizes: kernels.map(({ models }) => models.length),
  };
}

/** Adds up the samples of all partitions. */
export function mergeSamples([first, ...others]: readonly StateSample[]): StateSample {
  for (const { columns, states, sizes } of others) {
    columns.forEach((values, column) => values.forEach((value, index) => (first.columns[column][index] += value)));
    first.states.push(...states);
    first.sizes.push(...sizes);
  }
  return first;
}

function readColumn(kernel: Kernel<Network>, { models, field, member }: ColumnQuery, values: Float64Array): void {
  const { kindOf, rowOf } = kernel.network.modelTable;
  const byKind = kernel.tables.map(({ fields, columns }) => columns[fields.findIndex(({ name }) => name === field)]);
  const owned = ownershipOf(kernel);
  for (let index = 0; index < models.length; index++) {
    const model = models[index];
    if (owned !== undefined && owned[model] === 0) continue;
    const stored = byKind[kindOf[model]][rowOf[model]];
    const isPlain = typeof stored === 'number' && member === undefined;
    const value = isPlain ? stored : (stored as Record<string, unknown> | null | undefined)?.[member ?? 0];
    values[index] = typeof value === 'number' ? value : NaN;
  }
}

/** Marks the kernel's own models. It is undefined if the kernel has all of them. */
function ownershipOf({ models, network }: Kernel<Network>): Uint8Array | undefined {
  if (models.length === network.modelCount) return undefined;
  const owned = new Uint8Array(network.modelCount);
  for (let index = 0; index < models.length; index++) owned[models[index]] = 1;
  return owned;
}
