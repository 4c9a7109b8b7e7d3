import { ModelError } from '../../core/errors.js';
import type { Definition } from '../../core/modelling/definition.js';
import { checkModel, LocalSimulation } from '../../simulation/api/local-simulation.js';
import type { Report } from '../../simulation/api/report.js';
import type { KernelStates } from '../../simulation/api/states.js';
import { splitOptions } from '../../simulation/options/settings.js';
import { LocalPool } from '../../simulation/partition/local-pool.js';
import type { ClusterOptions } from '../options.js';
import type { Assignment } from '../placement/options.js';
import { reportOnWorkers, type ParallelReport } from '../report.js';
import { WORKER_CALLS } from '../workers/calls.js';
import { Migration } from '../workers/migration.js';
import type { WorkerPartition } from '../workers/worker-partition.js';
import { VirtualPartition } from './virtual-partition.js';

/**
 * Optimistic workers on the calling thread, with a simulated clock and seeded delays between them. The results are those
 * of a `Simulation`. The same seeds also give the same rollbacks, so whatever goes wrong does so again.
 */
export class VirtualCluster extends LocalSimulation<ClusterOptions, ParallelReport> {
  private readonly workers: VirtualPartition;
  private readonly migration: Migration;

  /** Builds the model, places it on the workers and gives it its first states. It throws if an option is wrong. */
  constructor(model: Definition, options: ClusterOptions = {}) {
    const startedMs = performance.now();
    checkModel('VirtualCluster', model);
    const [control, others] = splitOptions(options, 'virtual');
    const partition = new VirtualPartition(model, others, control.origin);
    super('virtual', partition, control, startedMs);
    this.workers = partition;
    // It has a pool of its own, because a user's relocator may read the states, which the other forbids during a call.
    const pool = new LocalPool<WorkerPartition>(partition, WORKER_CALLS);
    this.migration = new Migration(pool, others.relocator, others.measuredCosts, this.time);
    this.controller.migration = this.migration;
  }

  /** Where the models are now, in a form that the option `allocator` takes. */
  allocation(): Assignment[] {
    return this.workers.allocation();
  }

  /** @internal */
  protected override complete(report: Report): ParallelReport {
    const parallel = reportOnWorkers(
      { threads: 0, sync: this.workers.sync },
      this.migration,
      this.workers.statistics(),
    );
    return { ...report, parallel };
  }

  /** @internal */
  protected override states(): KernelStates {
    if (this.controller.failure !== undefined) this.controller.checkUsable();
    if (this.pool.isBusy) throw new ModelError('The states of a virtual cluster are speculative while it runs');
    return super.states();
  }
}
