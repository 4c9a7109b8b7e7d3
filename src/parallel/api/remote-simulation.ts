import { ModelError, UsageError } from '../../core/errors.js';
import type { Activity } from '../../core/kernel/activity/totals.js';
import type { Atomic } from '../../core/modelling/atomic.js';
import type { Structure } from '../../core/structure/description.js';
import { checkRunOptions, PROGRESS_INTERVAL_MS, type Report, type RunOptions } from '../../simulation/api/report.js';
import { checkKind, type StateOf } from '../../simulation/api/states.js';
import type { SummaryText } from '../../files/writing/summary-text.js';
import { RunController } from '../../simulation/control/run-controller.js';
import { performAsync, type Task } from '../../simulation/control/task.js';
import type { Observation, Selection } from '../../simulation/observing/observer.js';
import type { Listener } from '../../simulation/observing/observers.js';
import { PROTOCOLS } from '../../simulation/options/protocols.js';
import { checkChanges, splitOptions } from '../../simulation/options/settings.js';
import type { Changeable } from '../../simulation/options/types.js';
import type { Tracer } from '../../core/tracing/tracer.js';
import type { FileLoader } from '../file-loader.js';
import type { ParallelOptions } from '../options.js';
import type { Assignment } from '../placement/options.js';
import { planRun } from '../plan.js';
import { reportOnWorkers, type ParallelReport, type ProtocolChoice } from '../report.js';
import { decoderFor, unpackState, type Decode } from '../transport/packed-state.js';
import { Migration } from '../workers/migration.js';
import type { RemotePool } from '../workers/remote-pool.js';
import type { ModelFacts } from '../workers/thread-partition.js';
import { ThreadPool } from '../workers/thread-pool.js';
import { asGiven, startOptionsAsGiven } from './arguments.js';
import { CallQueue } from './call-queue.js';
import { probe } from './protocol-probe.js';

/** The options of `ParallelSimulation.run`. */
export interface ParallelRunOptions extends Omit<RunOptions, 'stopWhen'> {
  /** The name of an export of the model file that has tests by path, or else a test after each step, which is slow. */
  readonly stopWhen?: string | ((run: RemoteSimulation) => boolean | Promise<boolean>);
}

/** A simulation whose models run on other threads. `ParallelSimulation` adds the loader of model files to it. */
export class RemoteSimulation {
  /** @internal */
  file!: ModelFacts;
  /** @internal */
  readonly controller: RunController;
  /** @internal */
  migration!: Migration;
  /** @internal */
  choice!: ProtocolChoice;
  /** @internal */
  readonly pool: RemotePool;
  private readonly loader: FileLoader;
  private options: ParallelOptions;
  private readonly decode: Decode;
  private readonly calls = new CallQueue();
  private readonly closing = new AbortController();
  private openRuns = 0;
  private readonly abort = (): void => void this.close().catch(() => undefined);

  /** @internal */
  protected constructor(pool: RemotePool, options: ParallelOptions, loader: FileLoader) {
    this.pool = pool;
    this.options = options;
    this.loader = loader;
    this.decode = decoderFor(pool.plan.path, loader);
    this.controller = new RunController(pool, options, options.resolution);
    options.signal?.addEventListener('abort', this.abort);
  }

  /** @internal */
  protected static async open(
    file: string | URL,
    given: ParallelOptions,
    loader: FileLoader,
  ): Promise<RemoteSimulation> {
    const startedMs = performance.now();
    const options = startOptionsAsGiven(given);
    // The NATS client is loaded only for a cluster.
    const pool =
      splitOptions(options, 'threads')[0].cluster === undefined
        ? new ThreadPool(planRun(file, options, loader), loader.threadEntry)
        : await (await import('../cluster/cluster-pool.js')).ClusterPool.connect(file, options, loader);
    const simulation = new this(pool, options, loader);
    try {
      options.signal?.throwIfAborted();
      await simulation.begin();
    } catch (error) {
      await simulation.endThreads();
      throw error;
    }
    simulation.controller.setupSeconds = (performance.now() - startedMs) / 1000;
    return simulation;
  }

  /** The simulated time that the run has reached. */
  get time(): number {
    return this.controller.now;
  }

  /** @internal Whether the workers save objects for rollbacks. */
  get savesValues(): boolean {
    return this.file.hasValues && PROTOCOLS[this.choice.sync].rollsBack;
  }

  /** Runs every event up to and including `until`, and resolves to the report. Call it again to continue. */
  run(options: ParallelRunOptions = {}): Promise<ParallelReport> {
    const given = asGiven(options);
    this.openRuns++;
    return this.enqueue(() => this.runNow(given)).finally(() => {
      if (--this.openRuns === 0) this.controller.isPauseAsked = false;
    });
  }

  /** Runs one step. Resolves to false if every model is passive, and nothing is injected. */
  step(): Promise<boolean> {
    return this.perform(this.controller.step());
  }

  /** Makes a run that is under way resolve soon, between two steps. Unlike the other calls, it does not wait its turn. */
  pause(): void {
    if (this.openRuns > 0) this.controller.pause();
  }

  /** Puts a message into an input of any model, at the clock or at a later `time`. The root's path is empty. */
  async inject(path: string, input: string, value: unknown, time?: number): Promise<void> {
    return this.perform(this.controller.inject(path, input, value, time));
  }

  /** A plain copy of one model's state. The path is dotted, without the root's name. */
  stateOf(path: string): Promise<Record<string, unknown>> {
    return this.enqueue(async () => unpackState((await this.pool.all.stateOf(path)).flat()[0][1], path, this.decode));
  }

  /** Plain copies of the states of all instances of a definition, in order of creation. Workers know it by its name. */
  statesOf<Kind extends Atomic>(kind: Kind): Promise<StateOf<Kind>[]> {
    return this.enqueue(async () => {
      const packed = (await this.pool.all.statesOf(checkKind(kind).name)).flat().sort(([one], [other]) => one - other);
      return Promise.all(packed.map(([, state]) => unpackState(state, kind.name, this.decode))) as never;
    });
  }

  /** Changes some fields of a model. Its next event stays, unless `reschedule` asks its `timeAdvance` anew. */
  async setState(
    path: string,
    changes: Readonly<Record<string, unknown>>,
    options?: { readonly reschedule?: boolean },
  ): Promise<void> {
    return this.perform(this.controller.setState(path, changes, asGiven(options)));
  }

  /** The ports, components and couplings of the model at `path`, one level deep. */
  structureOf(path = ''): Promise<Structure> {
    return this.enqueue(async () => this.pool.first.structureOf(path));
  }

  /** What the option `activity` has measured so far. */
  activity(): Promise<Activity> {
    return this.perform(this.controller.activity());
  }

  /** Where the models are now, in a form that the option `allocator` takes. */
  allocation(): Promise<Assignment[]> {
    return this.enqueue(async () => this.pool.first.allocation());
  }

  /**
   * Reports the messages at the chosen ports, and the chosen fields now and as they change. The callback runs on this
   * thread, some time after its event is committed. Resolves to a function that ends the observation.
   */
  async observe(
    path: string,
    selection: Selection,
    callback: (observation: Observation) => void,
  ): Promise<() => Promise<void>> {
    return this.removerOf(await this.perform(this.controller.observe(path, asGiven(selection), callback)));
  }

  /** Starts a trace from the present states. Resolves to a function that closes it. */
  async trace(tracer: Tracer): Promise<() => Promise<void>> {
    return this.removerOf(await this.perform(this.controller.trace(tracer)));
  }

  /** Goes on with other options, such as another scheduler or protocol. The results do not change. */
  configure(changes: Changeable<ParallelOptions>): Promise<void> {
    return this.restart(asGiven(changes), 'configure');
  }

  /** Goes back to time 0 without building the model again. Traces are closed, and observers stay. */
  reset(changes: Changeable<ParallelOptions> & { readonly seed?: number } = {}): Promise<void> {
    return this.restart(asGiven(changes), 'reset');
  }

  /** A checkpoint, which the option `restore` takes. */
  save(): Promise<Uint8Array> {
    return this.perform(this.controller.save());
  }

  /** Writes a checkpoint to the store of the option `checkpoints`, now. */
  checkpoint(): Promise<void> {
    return this.perform(this.controller.checkpoint());
  }

  /** What the model file's `summary` export makes of the run so far. */
  summary(): Promise<unknown> {
    const { all, first } = this.pool;
    return this.enqueue(async () => {
      const packed = await first.packSummary((await all.packForeignRows()).flat(), this.time);
      if (typeof packed === 'string') throw new ModelError(`The summary cannot leave its worker: ${packed}`);
      return this.decode(packed);
    });
  }

  /** @internal */
  summaryText(): Promise<SummaryText> {
    const { all, first } = this.pool;
    return this.enqueue(async () => first.summaryText((await all.packForeignRows()).flat(), this.time));
  }

  /** Ends the threads at once, also in the middle of a run, and closes the traces. */
  async close(): Promise<void> {
    await this.endThreads();
    this.controller.close();
  }

  /** @internal Adds the part on the workers to a report. */
  async complete(report: Report, choice = this.choice): Promise<ParallelReport> {
    const statistics = (await this.pool.all.statistics()).flat();
    return { ...report, parallel: reportOnWorkers({ ...this.pool.resources, ...choice }, this.migration, statistics) };
  }

  private async endThreads(): Promise<void> {
    this.options.signal?.removeEventListener('abort', this.abort);
    this.closing.abort();
    await this.pool.close(new Error('The simulation was closed'));
  }

  private async begin(): Promise<void> {
    const { pool, controller, options } = this;
    const probing = probe(pool.plan, options, this.loader.threadEntry, this.closing.signal);
    const [{ choice, activity }] = await Promise.all([probing, pool.load()]);
    this.file = await pool.describe();
    this.choice = choice;
    await pool.adopt(pool.plan, choice.sync);
    await pool.all.setAllocation(await pool.first.allocate(activity));
    await performAsync(controller.begin());
    controller.migration = this.migration = new Migration(pool, pool.plan.options.relocator, performance, this.time);
  }

  private async runNow(options: ParallelRunOptions): Promise<ParallelReport> {
    checkRunOptions(options);
    const { until, onProgress, stopWhen: given } = options;
    if (typeof given === 'object') {
      throw new UsageError(
        'Code cannot cross threads, so export those tests from the model file, and give stopWhen the name',
      );
    }
    const stopWhen = typeof given === 'function' ? () => this.calls.runAhead(() => given(this)) : given;
    const showProgress = (): void => {
      try {
        onProgress?.(this.pool.progress());
      } catch (error) {
        void this.pool.close(error as Error);
      }
    };
    const timer = onProgress === undefined ? undefined : setInterval(showProgress, PROGRESS_INTERVAL_MS);
    const report = await performAsync(this.controller.run({ until, stopWhen })).finally(() => clearInterval(timer));
    return this.complete(report);
  }

  /** A new plan has new ring buffers, which the new workers need. */
  private restart(changes: ParallelOptions, call: 'configure' | 'reset'): Promise<void> {
    const { controller, pool } = this;
    return this.enqueue(async () => {
      checkChanges(changes, 'threads', call);
      controller.checkNotRunning();
      if (call === 'reset') controller.checkResettable();
      const options = { ...this.options, workers: pool.plan.workers, ...changes };
      const choice = changes.sync === undefined ? this.choice : { sync: changes.sync };
      await pool.adopt(planRun(pool.plan.path, options, this.loader), choice.sync);
      this.options = options;
      this.choice = choice;
      await performAsync(call === 'reset' ? controller.reset() : controller.replaceKernels());
    });
  }

  private removerOf(listener: Listener): () => Promise<void> {
    return () => this.perform(this.controller.observers.remove(listener));
  }

  private perform<Result>(task: Task<Result>): Promise<Result> {
    return this.enqueue(() => performAsync(task));
  }

  private enqueue<Result>(action: () => Promise<Result>): Promise<Result> {
    return this.calls.enqueue(async () => {
      this.controller.checkUsable();
      try {
        return await action();
      } finally {
        if (this.controller.failure !== undefined) await this.endThreads();
      }
    });
  }
}
