import { explaining, show } from '../../core/errors.js';
import type { ActivityTotals } from '../../core/kernel/activity/totals.js';
import type { FlatNetwork } from '../../core/kernel/layout/flat-network.js';
import { linkCountOf } from '../../core/kernel/routing/message-limit.js';
import { assignAll, hintsOf, UNPLACED } from './assignments.js';
import { blocksOf, partition } from './graph-partitioning.js';
import type { PlacementOptions, PlacementView } from './options.js';
import { buildGraph, type UnitGraph } from './unit-graph.js';
import { Units } from './units.js';

/** If blocks of consecutive units cut a smaller share of the routes, no search for a better cut is worth its time. */
const NEGLIGIBLE_CUT = 0.01;
/** This share of the measured load is spread over all models, since a short trial misses those that act later. */
const SHARE_OF_THE_UNKNOWN = 0.05;

/** Sees a network as units and the routes between them, and runs the allocator that says where they start. */
export class Placer {
  readonly units: Units;
  private plainGraph: UnitGraph | undefined = undefined;

  constructor(
    readonly network: FlatNetwork,
    readonly workers: number,
    /** The machine of each worker. The numbers ascend. */
    private readonly machineOf: readonly number[] = Array<number>(workers).fill(0),
  ) {
    this.units = new Units(network);
  }

  get graph(): UnitGraph {
    return (this.plainGraph ??= buildGraph(this.network, this.units));
  }

  view(): PlacementView {
    const { units, workers, machineOf } = this;
    return {
      workers,
      machineOf: [...machineOf],
      units: units.count,
      sizes: units.sizes(),
      pathOf: (unit) => units.pathOf(unit),
      neighboursOf: (unit) => this.graph.neighbours.slice(this.graph.firstEdge[unit], this.graph.firstEdge[unit + 1]),
    };
  }

  /** Returns each model's worker. `measured` is the activity of a trial, for the allocator `dynamic`. */
  allocate(allocator: PlacementOptions['allocator'], measured?: ActivityTotals): Int32Array {
    const { network, units, workers } = this;
    if (typeof allocator === 'object') return assignAll(network, allocator, workers);
    if (typeof allocator === 'function') {
      return units.ownersFrom(this.ask('The allocator', () => allocator(this.view()) ?? null) as Int32Array);
    }
    if (allocator === 'blocks') return units.ownersFrom(blocksOf(units.sizes(), workers));
    if (measured !== undefined) return units.ownersFrom(this.partitionBy(measured));
    const hints = (allocator ?? 'hints') === 'hints' ? hintsOf(network, workers) : undefined;
    if (hints !== undefined && !hints.includes(UNPLACED)) return hints;
    const owners = this.partitionEvenly();
    return hints?.map((worker, model) => (worker === UNPLACED ? owners[model] : worker)) ?? owners;
  }

  /** Calls a user's function for the worker of each unit, and checks its answer, if it gives one. */
  ask(who: string, call: () => ArrayLike<number> | undefined): Int32Array | undefined {
    const { units, workers } = this;
    return explaining(`${who} failed`, () => {
      const answer = call();
      if (answer === undefined) return undefined;
      if (answer?.length !== units.count) {
        throw new TypeError(`it must return a list of ${units.count} workers, not ${show(answer)}`);
      }
      return Int32Array.from(answer, (worker, unit) => {
        if (Number.isInteger(worker) && worker >= 0 && worker < workers) return worker;
        throw new RangeError(
          `it gave ${show(units.pathOf(unit))} the worker ${show(worker)}, not one from 0 to ${workers - 1}`,
        );
      });
    });
  }

  private partitionEvenly(): Int32Array {
    const { network, units, workers } = this;
    const sizes = units.sizes();
    const blocks = units.ownersFrom(blocksOf(sizes, workers));
    // In a cell space, blocks are slabs, which is good enough.
    if (countCutRoutes(network, blocks) <= NEGLIGIBLE_CUT * linkCountOf(network)) return blocks;
    return units.ownersFrom(partition(this.graph, sizes, this.machineOf));
  }

  private partitionBy({ totals, sent }: ActivityTotals): Int32Array {
    const { network, units } = this;
    const total = totals.reduce((sum, each) => sum + each, 0) || 1;
    const loads = units.sum(totals.map((each) => each / total + SHARE_OF_THE_UNKNOWN / totals.length));
    return partition(buildGraph(network, units, sent), loads, this.machineOf);
  }
}

export function countCutRoutes({ routes, modelTable }: FlatNetwork, owners: Int32Array): number {
  const { firstRoute, receivers } = routes;
  let cut = 0;
  for (let model = 0, route = 0; model < owners.length; model++) {
    for (const end = firstRoute[modelTable.firstOutput[model + 1]]; route < end; route++) {
      cut += +(owners[receivers[route]] !== owners[model]);
    }
  }
  return cut;
}
