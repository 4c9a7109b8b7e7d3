import type { Definition } from '../../model/coupled.js';
import { ModelError } from '../../model/errors.js';
import { checkModel, LocalFacade } from '../../simulation/local-facade.js';
import { splitOptions, type ControlOptions } from '../../simulation/options.js';
import type { Report } from '../../simulation/report.js';
import type { KernelStates } from '../../simulation/states.js';
import { reportOnWorkers, type ParallelReport } from '../report.js';
import { CLUSTER_NAMES, ClusterSite, type ClusterSetup } from './cluster-site.js';

export interface ClusterOptions extends ClusterSetup, ControlOptions {}

/**
 * Optimistic workers on the calling thread, with a fake clock and seeded delays. The results are those of a
 * `Simulation`, and the same seeds also give the same rollbacks, so whatever goes wrong does so again.
 */
export class VirtualCluster extends LocalFacade<ClusterOptions, ParallelReport> {
  private readonly cluster: ClusterSite;

  constructor(model: Definition, options: ClusterOptions = {}) {
    const startedMs = performance.now();
    checkModel('VirtualCluster', model);
    const [control, setup] = splitOptions(options, CLUSTER_NAMES);
    const cluster = new ClusterSite(model, setup, control.origin);
    super(cluster, control, startedMs);
    this.cluster = cluster;
  }

  /** @internal */
  protected complete(report: Report): ParallelReport {
    return { ...report, parallel: reportOnWorkers({ threads: 0, sync: 'optimistic' }, this.cluster.statistics()) };
  }

  /** @internal */
  protected override states(): KernelStates {
    if (this.conductor.failure !== undefined) this.conductor.checkUsable();
    if (this.engine.isBusy) throw new ModelError('The states of a virtual cluster are speculative while it runs');
    return super.states();
  }
}
