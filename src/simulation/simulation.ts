import { range } from '../../native-free/columns.js';
import { digestOf } from '../kernel/digest.js';
import { RollbackCheck } from '../kernel/history/rollback-check.js';
import { Kernel } from '../kernel/kernel.js';
import { Network } from '../kernel/network.js';
import type { Stepper } from '../kernel/stepper.js';
import type { Atomic } from '../model/atomic.js';
import { isDefinition, type Definition } from '../model/coupled.js';
import { messageOf, ModelError, show } from '../model/errors.js';
import { readOptions, type SimulationOptions } from './options.js';
import {
  createReport,
  PROGRESS_INTERVAL_MS,
  readUntil,
  totalTransitions,
  type Report,
  type RunOptions,
} from './report.js';
import { KernelStates, type StateOf, type States } from './states.js';

const MOST_TRANSITIONS_PER_SLICE = 1 << 14;
/** The rollback check keeps only one step, for which a journal always has room. */
const CHECK_HISTORY_BYTES = 1 << 20;

/** A model with its state, on one core. */
export class Simulation implements States {
  private readonly kernel: Kernel;
  private readonly engine: Pick<Stepper, 'advance'>;
  private readonly hasOwnScheduler: boolean;
  private readonly seconds = { setup: 0, simulate: 0 };
  private now = 0;
  private busy = false;
  private failure: ModelError | undefined = undefined;

  constructor(model: Definition, options: SimulationOptions = {}) {
    const startedMs = performance.now();
    checkModel('Simulation', model);
    const settings = readOptions(options);
    const network = new Network(model, settings.copy);
    const models = range(0, network.modelCount);
    const { stateSaving, checkRollback } = settings;
    const history = checkRollback ? { stateSaving, memoize: false, limitBytes: CHECK_HISTORY_BYTES } : undefined;
    this.kernel = new Kernel(network, models, { ...settings, history });
    this.engine = checkRollback ? new RollbackCheck(this.kernel) : this.kernel.stepper;
    this.hasOwnScheduler = settings.hasOwnScheduler;
    this.supervise(() => this.kernel.stepper.initialize(models));
    this.seconds.setup = (performance.now() - startedMs) / 1000;
  }

  /** The clock. */
  get time(): number {
    return this.now;
  }

  /** Runs every event up to and including `until`. Call it again to continue. */
  run(options: RunOptions = {}): Report {
    const { kernel } = this;
    this.checkUsable();
    const until = readUntil(options, this.now, kernel.grid);
    let reportedMs = performance.now();
    // Slices start small and double while they are quick, so that progress also shows for slow transitions.
    for (let budget = 1; ;) {
      const startedMs = performance.now();
      if (this.advance(until, budget) > 0) break;
      const nowMs = performance.now();
      if (nowMs - startedMs < PROGRESS_INTERVAL_MS / 4) budget = Math.min(2 * budget, MOST_TRANSITIONS_PER_SLICE);
      if (nowMs - reportedMs < PROGRESS_INTERVAL_MS) continue;
      reportedMs = nowMs;
      options.onProgress?.({ time: this.now, transitions: totalTransitions(kernel.counts) });
    }
    if (until < Infinity) this.now = until;
    return createReport(this.now, this.seconds, [{ counts: kernel.counts, digest: digestOf(kernel) }]);
  }

  /** Runs one step: the output and transitions of all models that are due first. Returns false if there are none. */
  step(): boolean {
    this.checkUsable();
    return this.advance(Infinity, 1) < 1;
  }

  stateOf(path: string): Record<string, unknown>;
  stateOf<Kind extends Atomic>(path: string, kind: Kind): StateOf<Kind>;
  stateOf(path: string, kind?: Atomic): Record<string, unknown> {
    return new KernelStates(this.kernel, this.now).stateOf(path, kind);
  }

  statesOf<Kind extends Atomic>(kind: Kind): Iterable<StateOf<Kind>> {
    return new KernelStates(this.kernel, this.now).statesOf(kind);
  }

  private advance(until: number, budget: number): number {
    const { kernel } = this;
    const startedMs = performance.now();
    const left = this.supervise(() => this.engine.advance(until, budget));
    this.seconds.simulate += (performance.now() - startedMs) / 1000;
    if (left > 0 && this.hasOwnScheduler) this.supervise(() => kernel.checkNothingOverdue(until));
    return left;
  }

  private supervise<Result>(action: () => Result): Result {
    this.busy = true;
    try {
      return this.kernel.occupy(action);
    } catch (thrown) {
      throw (this.failure = this.kernel.explain(thrown));
    } finally {
      this.busy = false;
      this.now = Math.max(this.now, this.kernel.state.clock[0]);
    }
  }

  private checkUsable(): void {
    if (this.failure !== undefined) throw refusalAfter(this.failure);
    if (this.busy) throw new ModelError('A simulation cannot be run from inside its own models');
  }
}

export function checkModel(runner: string, model: unknown): void {
  if (isDefinition(model)) return;
  throw new ModelError(`A ${runner} takes a model made by atomic() or coupled(), not ${show(model)}`);
}

export function refusalAfter(cause: unknown): ModelError {
  return new ModelError(`This run has failed and cannot continue: ${messageOf(cause)}`, {}, { cause });
}
