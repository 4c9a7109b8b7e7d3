import { ModelError } from '../../core/errors.js';
import type { Definition } from '../../core/modelling/coupled.js';
import { checkModel, LocalFacade } from '../../simulation/api/local-simulation.js';
import { splitOptions, type ControlOptions } from '../../simulation/api/options.js';
import type { Report } from '../../simulation/api/report.js';
import type { KernelStates } from '../../simulation/api/states.js';
import { reportOnWorkers, type ParallelReport } from '../api/report.js';
import { Mover, type Depots, type Errand } from '../placement/migration.js';
import type { Assignment } from '../placement/options.js';
import type { Depot } from '../placement/placement.js';
import { CLUSTER_NAMES, ClusterSite, type ClusterSetup } from './virtual-partition.js';

export interface ClusterOptions extends ClusterSetup, ControlOptions {}

/**
 * Optimistic workers on the calling thread, with a fake clock and seeded delays. The results are those of a
 * `Simulation`, and the same seeds also give the same rollbacks, so whatever goes wrong does so again.
 */
export class VirtualCluster extends LocalFacade<ClusterOptions, ParallelReport> {
  private readonly depot: Depot;
  private readonly mover: Mover;

  constructor(model: Definition, options: ClusterOptions = {}) {
    const startedMs = performance.now();
    checkModel('VirtualCluster', model);
    const [control, setup] = splitOptions(options, CLUSTER_NAMES);
    const cluster = new ClusterSite(model, setup, control.origin);
    super(cluster, control, startedMs);
    const depot = (this.depot = cluster.depot);
    const first = (errand: Errand, ...args: unknown[]): never =>
      (depot[errand] as (...args: unknown[]) => never)(...args);
    const depots: Depots = {
      first,
      all: (errand, ...args) => [first(errand, ...args)],
    };
    this.conductor.steward = this.mover = new Mover(depots, setup.relocator, setup.stopwatch, this.time);
  }

  /** Where the models are now, in a form that the option `allocator` takes. */
  allocation(): Assignment[] {
    return this.depot.allocation();
  }

  /** @internal */
  protected complete(report: Report): ParallelReport {
    return {
      ...report,
      parallel: reportOnWorkers({ threads: 0, sync: 'optimistic' }, this.mover, this.depot.statistics()),
    };
  }

  /** @internal */
  protected override states(): KernelStates {
    if (this.conductor.failure !== undefined) this.conductor.checkUsable();
    if (this.engine.isBusy) throw new ModelError('The states of a virtual cluster are speculative while it runs');
    return super.states();
  }
}
