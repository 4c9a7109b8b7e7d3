import { ModelError, UsageError } from '../../core/errors.js';
import type { Activity } from '../../core/kernel/activity/totals.js';
import type { Atomic } from '../../core/modelling/atomic.js';
import type { Structure } from '../../core/structure/description.js';
import { checkChanges, splitOptions, type Changeable, type ControlOptions } from '../../simulation/options/types.js';
import { checkRunOptions, PROGRESS_INTERVAL_MS, type RunOptions } from '../../simulation/api/report.js';
import { checkKind, type StateOf } from '../../simulation/api/states.js';
import type { SummaryText } from '../../simulation/api/summary-text.js';
import { RunController } from '../../simulation/control/run-controller.js';
import { performAsync, type Task } from '../../simulation/control/task.js';
import type { Observation, Selection } from '../../simulation/observing/observer.js';
import type { Listener } from '../../simulation/observing/observers.js';
import type { Tracer } from '../../simulation/tracing/tracer.js';
import { Migration, type Placements } from '../placement/migration.js';
import type { Assignment } from '../placement/options.js';
import { ProtocolProbe, type Choice } from '../sync/protocol-probe.js';
import { decodeFor, unpackState } from '../transport/packed-state.js';
import type { RemotePool } from '../workers/remote-pool.js';
import { startPool } from '../workers/start-pool.js';
import { ThreadEngine } from '../workers/thread-engine.js';
import type { ThreadPartition } from '../workers/thread-partition.js';
import { threadDepots } from '../workers/thread-placements.js';
import { asGiven, startOptionsAsGiven } from './arguments.js';
import { CallQueue } from './call-queue.js';
import { PLAN_NAMES, planRun, type ParallelOptions, type PlanOptions } from './plan.js';
import { reportOnWorkers, type ParallelReport } from './report.js';

/** @internal */
interface Controls extends Choice, Pick<RemotePool, 'whereabouts'> {
  readonly controller: RunController;
  readonly engine: ThreadEngine;
  readonly placements: Placements;
  readonly migration: Migration;
}

export interface ParallelRunOptions extends Omit<RunOptions, 'stopWhen'> {
  /** The name of the model file's export with tests by path; or a test after each step, which is slow. */
  readonly stopWhen?: string | ((run: ParallelSimulation) => boolean | Promise<boolean>);
}

/** A model file running on several threads. It gives the same results as a `Simulation`. Calls are served in order. */
export class ParallelSimulation {
  /** @internal */
  file!: ReturnType<ThreadPartition['describe']>;
  private readonly engine: ThreadEngine;
  private readonly controller: RunController;
  private readonly placements: Placements;
  private migration!: Migration;
  private readonly probe = new ProtocolProbe();
  private choice!: Choice;
  private readonly turns = new CallQueue();
  private openRuns = 0;
  private readonly abort = (): void => void this.close().catch(() => undefined);

  private constructor(
    private readonly pool: RemotePool,
    private options: PlanOptions,
    control: ControlOptions,
  ) {
    this.engine = new ThreadEngine(pool);
    this.controller = new RunController(this.engine, control, pool.plan.options[0].resolution);
    this.placements = threadDepots(pool);
    options.signal?.addEventListener('abort', this.abort);
  }

  /** Starts the threads, each of which imports `file` and builds the model. */
  static async start(file: string | URL, options: ParallelOptions = {}): Promise<ParallelSimulation> {
    const startedMs = performance.now();
    const [control, others] = splitOptions(startOptionsAsGiven(options), PLAN_NAMES);
    const simulation = new ParallelSimulation(await startPool(file, others), others, control);
    try {
      options.signal?.throwIfAborted();
      await simulation.begin();
    } catch (error) {
      await simulation.dismiss();
      throw error;
    }
    simulation.controller.setupSeconds = (performance.now() - startedMs) / 1000;
    return simulation;
  }

  /** The clock. */
  get time(): number {
    return this.controller.now;
  }

  /** @internal */
  get savesValues(): boolean {
    return this.file.hasValues && this.choice.sync === 'optimistic';
  }

  /** @internal For a driver that takes turns by itself. */
  get controls(): Controls {
    const { controller, engine, placements, migration, pool } = this;
    return { controller, engine, placements, migration, whereabouts: pool.whereabouts, ...this.choice };
  }

  /** Runs every event up to and including `until`. Call it again to continue. */
  run(options: ParallelRunOptions = {}): Promise<ParallelReport> {
    const given = asGiven(options);
    this.openRuns++;
    return this.inTurn(() => this.runNow(given)).finally(() => {
      if (--this.openRuns === 0) this.controller.isPauseAsked = false;
    });
  }

  /** Runs one step. Resolves to false if every model is passive, and nothing is injected. */
  step(): Promise<boolean> {
    return this.do(this.controller.step());
  }

  /** Makes a run that is under way resolve soon, between two steps. Unlike the other calls, it does not wait its turn. */
  pause(): void {
    if (this.openRuns > 0) this.controller.pause();
  }

  async inject(path: string, input: string, value: unknown, time?: number): Promise<void> {
    const parcel = this.controller.pack(value, path);
    return this.inTurn(() => performAsync(this.controller.inject(path, input, parcel, time)));
  }

  /** A plain copy of one model's state. The path is dotted, without the root's name. */
  stateOf(path: string): Promise<Record<string, unknown>> {
    return this.inTurn(() => this.readState(path));
  }

  /** Such copies of all instances of a definition, in order of creation. Workers know the definition by its name. */
  statesOf<Kind extends Atomic>(kind: Kind): Promise<StateOf<Kind>[]> {
    return this.inTurn(async () => {
      const packed = (await this.pool.all('statesOf', checkKind(kind).name))
        .flat()
        .sort(([one], [other]) => one - other);
      return (await Promise.all(
        packed.map(([, state]) => unpackState(state, kind.name, this.pool.plan.path)),
      )) as StateOf<Kind>[];
    });
  }

  async setState(
    path: string,
    changes: Readonly<Record<string, unknown>>,
    options?: { readonly reschedule?: boolean },
  ): Promise<void> {
    return this.do(this.controller.setState(path, this.controller.pack(changes, path), asGiven(options)));
  }

  structureOf(path = ''): Promise<Structure> {
    return this.inTurn(() => this.pool.first('structureOf', path));
  }

  activity(): Promise<Activity> {
    return this.do(this.controller.activity());
  }

  /** Where the models are now, in a form that the option `allocator` takes. */
  allocation(): Promise<Assignment[]> {
    return this.inTurn(async () => this.placements.first('allocation'));
  }

  /** The callback runs on this thread, some time after its event is committed. */
  async observe(
    path: string,
    selection: Selection,
    callback: (observation: Observation) => void,
  ): Promise<() => Promise<void>> {
    return this.removerOf(await this.do(this.controller.observe(path, asGiven(selection), callback)));
  }

  async trace(tracer: Tracer): Promise<() => Promise<void>> {
    return this.removerOf(await this.do(this.controller.trace(tracer)));
  }

  configure(changes: Changeable<ParallelOptions>): Promise<void> {
    return this.restart(asGiven(changes), false);
  }

  reset(changes: Changeable<ParallelOptions> & { readonly seed?: number } = {}): Promise<void> {
    return this.restart(asGiven(changes), true);
  }

  save(): Promise<Uint8Array> {
    return this.do(this.controller.save());
  }

  checkpoint(): Promise<void> {
    return this.do(this.controller.checkpoint());
  }

  /** What the model file's `summary` export makes of the run so far. */
  summary(): Promise<unknown> {
    return this.inTurn(async () => {
      const packed = await this.pool.first('packSummary', (await this.pool.all('packForeignRows')).flat(), this.time);
      if (typeof packed === 'string') throw new ModelError(`The summary cannot leave its worker: ${packed}`);
      return decodeFor(this.pool.plan.path, packed);
    });
  }

  /** @internal */
  summaryText(): Promise<SummaryText> {
    return this.inTurn(async () =>
      this.pool.first('summaryText', (await this.pool.all('packForeignRows')).flat(), this.time),
    );
  }

  /** Ends the threads at once, also in the middle of a run, and closes the traces. */
  async close(): Promise<void> {
    await this.dismiss();
    this.controller.close();
  }

  private async dismiss(): Promise<void> {
    this.options.signal?.removeEventListener('abort', this.abort);
    await Promise.all([this.pool.dismiss(new Error('The simulation was closed')), this.probe.dismiss()]);
  }

  private async begin(): Promise<void> {
    const { pool, controller, placements } = this;
    const [{ choice, book }] = await Promise.all([this.probe.explore(pool.plan, this.options), pool.load()]);
    this.choice = choice;
    const [first, ...others] = await pool.all('describe');
    if (others.some(({ structure }) => structure !== first.structure)) {
      throw new ModelError(
        `${pool.plan.path} built different models on different threads. Building must not use Math.random or the date`,
      );
    }
    this.file = first;
    await pool.all('adopt', pool.plan, this.choice.sync);
    await placements.all('settle', await placements.first('allocate', book));
    await performAsync(controller.begin());
    controller.migration = this.migration = new Migration(
      placements,
      pool.plan.placement.relocator,
      performance,
      this.time,
    );
  }

  private async runNow(options: ParallelRunOptions): Promise<ParallelReport> {
    const { pool, controller } = this;
    checkRunOptions(options);
    const { until, onProgress, stopWhen: given } = options;
    if (typeof given === 'object') {
      throw new UsageError(
        'Code cannot cross threads, so export those tests from the model file, and give stopWhen the name',
      );
    }
    const stopWhen = typeof given === 'function' ? () => this.turns.lend(() => given(this)) : given;
    const showProgress = (): void => {
      try {
        onProgress?.(this.engine.progress());
      } catch (error) {
        void pool.dismiss(error as Error);
      }
    };
    const timer = onProgress === undefined ? undefined : setInterval(showProgress, PROGRESS_INTERVAL_MS);
    const report = await performAsync(controller.run({ until, stopWhen })).finally(() => clearInterval(timer));
    const statistics = (await this.placements.all('statistics')).flat();
    return {
      ...report,
      parallel: reportOnWorkers({ ...pool.whereabouts, ...this.choice }, this.migration, statistics),
    };
  }

  private async readState(path: string): Promise<Record<string, unknown>> {
    return unpackState((await this.pool.all('stateOf', path)).flat()[0][1], path, this.pool.plan.path);
  }

  /** New workers get new rings. */
  private restart(changes: PlanOptions, isReset: boolean): Promise<void> {
    return this.inTurn(async () => {
      checkChanges(changes, isReset);
      this.controller.checkNotRunning();
      if (isReset) this.controller.checkResettable();
      const options = { ...this.options, workers: this.pool.plan.workers, ...changes };
      const plan = planRun(this.pool.plan.path, options);
      const choice = changes.sync === undefined ? this.choice : { sync: changes.sync };
      await this.pool.all('adopt', plan, choice.sync);
      [this.options, this.pool.plan, this.choice] = [options, plan, choice];
      await performAsync(isReset ? this.controller.reset() : this.controller.carryOn());
    });
  }

  private removerOf(listener: Listener): () => Promise<void> {
    return () => this.do(this.controller.observers.remove(listener));
  }

  private do<Result>(task: Task<Result>): Promise<Result> {
    return this.inTurn(() => performAsync(task));
  }

  private inTurn<Result>(action: () => Promise<Result>): Promise<Result> {
    return this.turns.take(async () => {
      this.controller.checkUsable();
      try {
        return await action();
      } finally {
        if (this.controller.failure !== undefined) await this.dismiss();
      }
    });
  }
}
