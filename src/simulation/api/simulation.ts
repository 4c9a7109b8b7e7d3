import type { Definition } from '../../core/modelling/definition.js';
import { OPTION_NAMES, splitOptions, type SimulationOptions } from '../options/types.js';
import { OneCorePartition } from '../partition/one-core-partition.js';
import { checkModel, LocalSimulation } from './local-simulation.js';
import { RealTime, type RealTimeOptions } from './real-time.js';
import type { Report } from './report.js';

/** A model with its state, on one core. */
export class Simulation extends LocalSimulation<SimulationOptions, Report> {
  constructor(model: Definition, options: SimulationOptions = {}) {
    const startedMs = performance.now();
    checkModel('Simulation', model);
    const [control, others] = splitOptions(options, OPTION_NAMES);
    super(new OneCorePartition(model, others, control.origin), control, startedMs);
  }

  /** Ties the clock to the wall clock, from the first `tick` or `run` of what it returns. */
  realTime(options: RealTimeOptions = {}): RealTime {
    return new RealTime(this.controller, options, (run) => this.requestFor(run));
  }

  /** @internal */
  protected complete(report: Report): Report {
    return report;
  }
}
