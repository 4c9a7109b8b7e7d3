import { ModelError } from '../../core/errors.js';
import type { Definition } from '../../core/modelling/definition.js';
import { checkModel, LocalSimulation } from '../../simulation/api/local-simulation.js';
import type { Report } from '../../simulation/api/report.js';
import type { KernelStates } from '../../simulation/api/states.js';
import { splitOptions, type ControlOptions } from '../../simulation/options/types.js';
import { reportOnWorkers, type ParallelReport } from '../api/report.js';
import { Migration, type Errand, type Placements } from '../placement/migration.js';
import type { Assignment } from '../placement/options.js';
import type { Placement } from '../workers/worker-partition.js';
import { CLUSTER_NAMES, VirtualPartition, type ClusterSetup } from './virtual-partition.js';

export interface ClusterOptions extends ClusterSetup, ControlOptions {}

/**
 * Optimistic workers on the calling thread, with a fake clock and seeded delays. The results are those of a
 * `Simulation`, and the same seeds also give the same rollbacks, so whatever goes wrong does so again.
 */
export class VirtualCluster extends LocalSimulation<ClusterOptions, ParallelReport> {
  private readonly placement: Placement;
  private readonly migration: Migration;

  constructor(model: Definition, options: ClusterOptions = {}) {
    const startedMs = performance.now();
    checkModel('VirtualCluster', model);
    const [control, setup] = splitOptions(options, CLUSTER_NAMES);
    const cluster = new VirtualPartition(model, setup, control.origin);
    super(cluster, control, startedMs);
    const placement = (this.placement = cluster.placement);
    const first = (errand: Errand, ...args: unknown[]): never =>
      (placement[errand] as (...args: unknown[]) => never)(...args);
    const placements: Placements = {
      first,
      all: (errand, ...args) => [first(errand, ...args)],
    };
    this.controller.migration = this.migration = new Migration(placements, setup.relocator, setup.stopwatch, this.time);
  }

  /** Where the models are now, in a form that the option `allocator` takes. */
  allocation(): Assignment[] {
    return this.placement.allocation();
  }

  /** @internal */
  protected complete(report: Report): ParallelReport {
    return {
      ...report,
      parallel: reportOnWorkers({ threads: 0, sync: 'optimistic' }, this.migration, this.placement.statistics()),
    };
  }

  /** @internal */
  protected override states(): KernelStates {
    if (this.controller.failure !== undefined) this.controller.checkUsable();
    if (this.engine.isBusy) throw new ModelError('The states of a virtual cluster are speculative while it runs');
    return super.states();
  }
}
