import { digestOf } from '../../kernel/digest.js';
import type { Kernel } from '../../kernel/kernel.js';
import { Network } from '../../kernel/network.js';
import type { Atomic } from '../../model/atomic.js';
import type { Definition } from '../../model/coupled.js';
import { ModelError, UsageError } from '../../model/errors.js';
import { findUnknownOption } from '../../model/names.js';
import { demand, OPTION_NAMES, readOptions, type SimulationOptions } from '../../simulation/options.js';
import { createReport, PROGRESS_INTERVAL_MS, readUntil, type RunOptions } from '../../simulation/report.js';
import { checkModel, refusalAfter } from '../../simulation/simulation.js';
import { KernelStates, type StateOf, type States } from '../../simulation/states.js';
import { Blocks } from '../allocation.js';
import { findLoopSuspects } from '../loop-suspects.js';
import {
  checkCount,
  checkOptimisticOptions,
  historyOf,
  OPTIMISTIC_NAMES,
  refuseRollbackCheck,
  schedulersOf,
  type OptimisticOptions,
} from '../options.js';
import { forEachKernel, RankedFailure, type Stop } from '../protocol.js';
import { reportOnWorkers, type ParallelReport } from '../report.js';
import { VirtualTimeWarp } from './virtual-time-warp.js';
import { seededWeather } from './weather.js';

/** Every pair of workers has a ring. */
const MOST_WORKERS = 256;
const MOST_RING_BYTES = 1 << 20;
/** The default for all rings to one worker together. */
const RING_BYTES_PER_WORKER = 1 << 17;

type SchedulerChoice = SimulationOptions['scheduler'];

export interface ClusterOptions extends Omit<SimulationOptions, 'scheduler' | 'checkRollback'>, OptimisticOptions {
  /** The default is 2. */
  readonly workers?: number;
  /** For the workers' speeds, their stalls and the delays between them. The default is 1. */
  readonly clusterSeed?: number;
  /** The size of each ring: a power of two, from 8. */
  readonly ringBytes?: number;
  /** For all workers, or a list with one for each. */
  readonly scheduler?: SchedulerChoice | readonly SchedulerChoice[];
}

/**
 * Optimistic workers on the calling thread, with a fake clock and seeded delays. The results are those of a
 * `Simulation`, and the same seeds also give the same rollbacks, so whatever goes wrong does so again.
 */
export class VirtualCluster implements States {
  private readonly protocol: VirtualTimeWarp;
  private readonly blocks: Blocks;
  private readonly kernels: readonly Kernel[];
  private readonly seconds = { setup: 0, simulate: 0 };
  private now = 0;
  private busy = false;
  private failure: unknown = undefined;

  constructor(model: Definition, options: ClusterOptions = {}) {
    const startedMs = performance.now();
    checkModel('VirtualCluster', model);
    const mistake = findUnknownOption(options, [
      ...OPTION_NAMES,
      ...OPTIMISTIC_NAMES,
      'workers',
      'clusterSeed',
      'ringBytes',
    ]);
    if (mistake !== undefined) throw new UsageError(`Options: ${mistake}`);
    const { workers = 2, clusterSeed = 1, scheduler, memoize, historyLimit, ...others } = options;
    checkCount('workers', workers, MOST_WORKERS);
    const { ringBytes = RING_BYTES_PER_WORKER >> Math.ceil(Math.log2(workers)), ...rest } = others;
    const isRingSize = ringBytes >= 8 && ringBytes <= MOST_RING_BYTES && Number.isInteger(Math.log2(ringBytes));
    demand(isRingSize, 'ringBytes', `a power of two from 8 to ${MOST_RING_BYTES}`, ringBytes);
    demand(Number.isSafeInteger(clusterSeed), 'clusterSeed', 'a whole number', clusterSeed);
    checkOptimisticOptions(options);
    refuseRollbackCheck(rest);
    const settings = schedulersOf(scheduler, workers)
      .map((each) => readOptions({ ...rest, scheduler: each }))
      .map((each) => ({ ...each, history: historyOf(each, { memoize, historyLimit }, workers) }));
    const network = new Network(model, settings[0].copy);
    this.blocks = new Blocks(network.modelCount, workers);
    this.protocol = new VirtualTimeWarp(network, this.blocks, settings, ringBytes, seededWeather(clusterSeed, workers));
    this.kernels = this.protocol.team.kernels;
    this.supervise(() => forEachKernel(this.kernels, ({ stepper, models }) => stepper.initialize(models)));
    this.seconds.setup = (performance.now() - startedMs) / 1000;
  }

  /** The clock. */
  get time(): number {
    return this.now;
  }

  /** Runs every event up to and including `until`. Call it again to continue. */
  run(options: RunOptions = {}): ParallelReport {
    const { kernels, protocol } = this;
    const until = readUntil(options, this.now, kernels[0].grid);
    this.advance(until, false, options.onProgress);
    this.supervise(() => forEachKernel(kernels, (kernel) => kernel.checkNothingOverdue(until)));
    if (until < Infinity) this.now = until;
    const parts = kernels.map((kernel) => ({ counts: kernel.counts, digest: digestOf(kernel) }));
    const statistics = protocol.team.workers.map((worker) => worker.statistics());
    const parallel = reportOnWorkers({ threads: 0, sync: 'optimistic' }, statistics);
    return { ...createReport(this.now, this.seconds, parts), parallel };
  }

  /** Runs one step. Returns false if every model is passive. */
  step(): boolean {
    return this.advance(Infinity, true) === 'stepped';
  }

  stateOf(path: string): Record<string, unknown>;
  stateOf<Kind extends Atomic>(path: string, kind: Kind): StateOf<Kind>;
  stateOf(path: string, kind?: Atomic): Record<string, unknown> {
    return this.states().stateOf(path, kind);
  }

  statesOf<Kind extends Atomic>(kind: Kind): Iterable<StateOf<Kind>> {
    return this.states().statesOf(kind);
  }

  private states(): KernelStates {
    if (this.failure !== undefined) throw refusalAfter(this.failure);
    if (this.busy) throw new ModelError('The states of a virtual cluster are speculative while it runs');
    return new KernelStates(this.kernels[0], this.now, (model) => this.kernels[this.blocks.blockOf(model)]);
  }

  private advance(until: number, oneStep: boolean, onProgress?: RunOptions['onProgress']): Stop {
    const { team } = this.protocol;
    const startedMs = performance.now();
    let reportedMs = startedMs;
    const afterTurn = (): void => {
      if (onProgress === undefined || performance.now() - reportedMs < PROGRESS_INTERVAL_MS) return;
      reportedMs = performance.now();
      onProgress({ time: team.time, transitions: team.committed });
    };
    return this.supervise(() => {
      const stop = this.protocol.advance(until, oneStep, afterTurn);
      const [{ guard, state }] = this.kernels;
      if (stop === 'loop') throw guard.error(state.clock[0], findLoopSuspects(this.kernels));
      this.seconds.simulate += (performance.now() - startedMs) / 1000;
      this.now = Math.max(this.now, team.time);
      return stop;
    });
  }

  private supervise<Result>(action: () => Result): Result {
    if (this.failure !== undefined) throw refusalAfter(this.failure);
    if (this.busy) throw new ModelError('A simulation cannot be run from inside its own models');
    this.busy = true;
    try {
      return action();
    } catch (thrown) {
      throw (this.failure = thrown instanceof RankedFailure ? thrown.cause : thrown);
    } finally {
      this.busy = false;
    }
  }
}
