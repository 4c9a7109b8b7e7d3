import type { Definition } from '../../core/modelling/definition.js';
import { splitOptions } from '../options/settings.js';
import type { SimulationOptions } from '../options/types.js';
import { OneCorePartition } from '../partition/one-core-partition.js';
import { checkModel, LocalSimulation } from './local-simulation.js';
import { RealTime, type RealTimeOptions } from './real-time.js';
import type { Report } from './report.js';

/**
 * A model with its state, run on the calling thread.
 *
 * @example
 * ```ts
 * const simulation = new Simulation(Shop, { seed: 7 });
 * const report = simulation.run({ until: 1000 });
 * console.log(report.transitions, simulation.stateOf('till'));
 * ```
 */
export class Simulation extends LocalSimulation<SimulationOptions, Report> {
  /** Builds the model and gives it its first states. It throws if an option is wrong, or if a model's `init` fails. */
  constructor(model: Definition, options: SimulationOptions = {}) {
    const startedMs = performance.now();
    checkModel('Simulation', model);
    const [control, others] = splitOptions(options, 'one core');
    super('one core', new OneCorePartition(model, others, control.origin), control, startedMs);
  }

  /** Ties the simulated time to the wall clock, from the first `tick` or `run` of what it returns. */
  realTime(options: RealTimeOptions = {}): RealTime {
    return new RealTime(this.controller, options, (run) => this.requestFor(run));
  }
}
