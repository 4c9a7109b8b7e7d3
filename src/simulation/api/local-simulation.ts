import { ModelError, show } from '../../core/errors.js';
import type { Activity } from '../../core/kernel/activity/totals.js';
import { conditionHolds } from '../../core/kernel/observing/events.js';
import type { Atomic } from '../../core/modelling/atomic.js';
import { isDefinition } from '../../core/modelling/definition.js';
import type { Structure } from '../../core/structure/description.js';
import { RunController } from '../control/run-controller.js';
import { perform, performAsync, wait, type Task } from '../control/task.js';
import type { Observation, Selection } from '../observing/observer.js';
import type { Listener } from '../observing/observers.js';
import { checkChanges } from '../options/settings.js';
import type { EngineName } from '../options/table.js';
import type { Changeable, ControlOptions } from '../options/types.js';
import { LocalPool } from '../partition/local-pool.js';
import type { Partition } from '../partition/partition.js';
import { PARTITION_CALLS } from '../partition/worker-pool.js';
import type { Tracer } from '../../core/tracing/tracer.js';
import { checkRunOptions, type Report, type RunOptions, type RunRequest } from './report.js';
import { KernelStates, type StateOf, type States } from './states.js';

/** A partition on the calling thread. It takes options as they are, code included. */
type LocalPartition = Partition & { changeOptions(changes: object): void };

/** What `Simulation` and `VirtualCluster` share: a simulation whose models run on the calling thread. */
export abstract class LocalSimulation<Options, Result extends Report> implements States {
  /** @internal */
  readonly controller: RunController;
  /** @internal */
  readonly pool: LocalPool;
  /** @internal */
  readonly partition: LocalPartition;
  private readonly engine: EngineName;

  /** @internal */
  constructor(engine: EngineName, partition: LocalPartition, control: ControlOptions, startedMs: number) {
    this.engine = engine;
    this.partition = partition;
    this.pool = new LocalPool<Partition>(partition, PARTITION_CALLS);
    this.controller = new RunController(this.pool, control, partition.settings[0].resolution);
    perform(this.controller.begin());
    this.controller.setupSeconds = (performance.now() - startedMs) / 1000;
  }

  /** The simulated time that the run has reached. */
  get time(): number {
    return this.controller.now;
  }

  /** Runs every event up to and including `until`, and returns the report. Call it again to continue. */
  run(options: RunOptions = {}): Result {
    return this.complete(this.perform(this.controller.run(this.requestFor(options))));
  }

  /** Like `run`, but other work gets a turn about ten times a second, and may pause the run. */
  async runAsync(options: RunOptions = {}): Promise<Result> {
    this.pool.checkIdle();
    const yieldToHost = (): Promise<void> => new Promise((resolve) => setTimeout(resolve));
    return this.complete(await performAsync(this.controller.run({ ...this.requestFor(options), yieldToHost })));
  }

  /** Runs one step. Returns false if every model is passive, and nothing is injected. */
  step(): boolean {
    return this.perform(this.controller.step());
  }

  /** Makes a run that is under way return, between two steps. */
  pause(): void {
    this.controller.stopRealTime?.();
    if (this.controller.isRunning) this.controller.pause();
  }

  /** Puts a message into an input of any model, at the clock or at a later `time`. The root's path is empty. */
  inject(path: string, input: string, value: unknown, time?: number): void {
    this.perform(this.controller.inject(path, input, value, time));
  }

  stateOf(path: string): Record<string, unknown>;
  stateOf<Kind extends Atomic>(path: string, kind: Kind): StateOf<Kind>;
  stateOf(path: string, kind?: Atomic): Record<string, unknown> {
    return this.states().stateOf(path, kind);
  }

  statesOf<Kind extends Atomic>(kind: Kind): Iterable<StateOf<Kind>> {
    return this.states().statesOf(kind);
  }

  /** @internal */
  cellFieldOf(path: string, field: string | undefined): Float64Array | unknown[] {
    return this.states().cellFieldOf(path, field);
  }

  /** Changes some fields of a model. Its next event stays, unless `reschedule` asks its `timeAdvance` anew. */
  setState(
    path: string,
    changes: Readonly<Record<string, unknown>>,
    options?: { readonly reschedule?: boolean },
  ): void {
    this.perform(this.controller.setState(path, changes, options));
  }

  /** The ports, components and couplings of the model at `path` as they are now, one level deep. */
  structureOf(path = ''): Structure {
    return this.perform(wait(this.pool.first.structureOf(path)));
  }

  /** What the option `activity` has measured so far. */
  activity(): Activity {
    return this.perform(this.controller.activity());
  }

  /**
   * Reports the messages at the chosen ports, and the chosen fields now and as they change. A `*` in the path stands
   * for any name. Returns a function that ends the observation.
   */
  observe(path: string, selection: Selection, callback: (observation: Observation) => void): () => void {
    return this.removerOf(this.perform(this.controller.observe(path, selection, callback)));
  }

  /** Starts a trace from the present states. Returns a function that closes it. */
  trace(tracer: Tracer): () => void {
    return this.removerOf(this.perform(this.controller.trace(tracer)));
  }

  /** Goes on with other options, such as another scheduler. The results do not change. */
  configure(changes: Changeable<Options>): void {
    checkChanges(changes, this.engine, 'configure');
    this.pool.checkIdle();
    this.controller.checkNotRunning();
    this.partition.changeOptions(changes);
    perform(this.controller.replaceKernels());
  }

  /** Goes back to time 0 without building the model again, also after a failure. Traces are closed, and observers stay. */
  reset(changes?: Changeable<Options> & { readonly seed?: number }): void {
    checkChanges(changes ?? {}, this.engine, 'reset');
    this.pool.checkIdle();
    this.controller.checkResettable();
    this.partition.changeOptions(changes ?? {});
    perform(this.controller.reset());
  }

  /** A checkpoint, which the option `restore` takes. */
  save(): Uint8Array {
    return this.perform(this.controller.save());
  }

  /** Writes a checkpoint to the store of the option `checkpoints`, now. */
  checkpoint(): void {
    this.perform(this.controller.checkpoint());
  }

  /** Closes the traces. The states can still be read. */
  close(): void {
    this.controller.close();
  }

  /** @internal Adds to a report what only one engine has. */
  protected complete(report: Report): Result {
    return report as Result;
  }

  /** @internal */
  protected states(): KernelStates {
    const { kernels, network } = this.partition;
    const kernelOf = (model: number): (typeof kernels)[0] =>
      (kernels.length > 1 && kernels.find((kernel) => kernel.owns(model))) || kernels[0];
    return new KernelStates(network, this.time, kernelOf);
  }

  /** @internal */
  protected requestFor(options: RunOptions): RunRequest {
    checkRunOptions(options);
    const { stopWhen } = options;
    return { ...options, stopWhen: typeof stopWhen === 'function' ? () => conditionHolds(stopWhen(this)) : stopWhen };
  }

  private perform<Value>(task: Task<Value>): Value {
    this.pool.checkIdle();
    return perform(task);
  }

  private removerOf(listener: Listener): () => void {
    return () => this.perform(this.controller.observers.remove(listener));
  }
}

export function checkModel(className: string, model: unknown): void {
  if (isDefinition(model)) return;
  throw new ModelError(`A ${className} takes a model made by atomic() or coupled(), not ${show(model)}`);
}
