import { ModelError, show } from '../../core/errors.js';
import type { Activity } from '../../core/kernel/activity/totals.js';
import { conditionHolds } from '../../core/kernel/observing/events.js';
import type { Atomic } from '../../core/modelling/atomic.js';
import { isDefinition } from '../../core/modelling/definition.js';
import type { Structure } from '../../core/structure/description.js';
import { RunController } from '../control/run-controller.js';
import { perform, performAsync, type Task } from '../control/task.js';
import type { Observation, Selection } from '../observing/observer.js';
import type { Listener } from '../observing/observers.js';
import { checkChanges, type Changeable, type ControlOptions } from '../options/types.js';
import type { LocalPartition } from '../partition/local-partition.js';
import { LocalPool } from '../partition/local-pool.js';
import type { Tracer } from '../tracing/tracer.js';
import { checkRunOptions, type Report, type RunOptions, type RunRequest } from './report.js';
import type { KernelStates, StateOf, States } from './states.js';

/** The control of a simulation that runs on the calling thread. */
export abstract class LocalSimulation<Options, Result extends Report> implements States {
  /** @internal */
  protected readonly controller: RunController;
  /** @internal */
  protected readonly engine: LocalPool;
  private readonly partition: LocalPartition<object>;

  /** @internal */
  constructor(partition: LocalPartition<object>, control: ControlOptions, startedMs: number) {
    this.partition = partition;
    this.engine = new LocalPool(partition);
    this.controller = new RunController(this.engine, control, partition.resolution);
    perform(this.controller.begin());
    this.controller.setupSeconds = (performance.now() - startedMs) / 1000;
  }

  /** The clock. */
  get time(): number {
    return this.controller.now;
  }

  /** @internal For a driver that runs it in slices, and looks at it in between. */
  get controls(): { controller: RunController; engine: LocalPool; partition: LocalPartition<object> } {
    return { controller: this.controller, engine: this.engine, partition: this.partition };
  }

  /** Runs every event up to and including `until`. Call it again to continue. */
  run(options: RunOptions = {}): Result {
    return this.complete(this.do(this.controller.run(this.requestFor(options))));
  }

  /** The same, but other work gets a turn about ten times a second, and may pause it. */
  async runAsync(options: RunOptions = {}): Promise<Result> {
    this.engine.checkIdle();
    const breathe = (): Promise<void> => new Promise((resolve) => setTimeout(resolve));
    return this.complete(await performAsync(this.controller.run({ ...this.requestFor(options), breathe })));
  }

  /** Runs one step. Returns false if every model is passive, and nothing is injected. */
  step(): boolean {
    return this.do(this.controller.step());
  }

  /** Makes a run that is under way return, between two steps. */
  pause(): void {
    this.controller.stopDriver?.();
    if (this.controller.isRunning) this.controller.pause();
  }

  /** Puts a message into an input of any model, at the clock or later. The root's path is empty. */
  inject(path: string, input: string, value: unknown, time?: number): void {
    this.do(this.controller.inject(path, input, this.controller.pack(value, path), time));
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

  /** Changes some fields. The model's next event stays, unless `reschedule` asks its `timeAdvance` anew, from the clock. */
  setState(
    path: string,
    changes: Readonly<Record<string, unknown>>,
    options?: { readonly reschedule?: boolean },
  ): void {
    this.do(this.controller.setState(path, this.controller.pack(changes, path), options));
  }

  /** One level of the model, as it is now. */
  structureOf(path = ''): Structure {
    return this.engine.first('structureOf', path);
  }

  /** What the option `activity` has measured so far. */
  activity(): Activity {
    return this.do(this.controller.activity());
  }

  /** Tells of the messages at the chosen ports, and of the chosen fields now and as they change. Returns what ends that. */
  observe(path: string, selection: Selection, callback: (observation: Observation) => void): () => void {
    return this.removerOf(this.do(this.controller.observe(path, selection, callback)));
  }

  /** Starts a trace from the present states. Returns what closes it. */
  trace(tracer: Tracer): () => void {
    return this.removerOf(this.do(this.controller.trace(tracer)));
  }

  /** Goes on with other options. */
  configure(changes: Changeable<Options>): void {
    checkChanges(changes, false);
    this.engine.checkIdle();
    this.controller.checkNotRunning();
    this.partition.changeOptions(changes);
    perform(this.controller.carryOn());
  }

  /** Goes back to time 0 without building again, also after a failure. Traces are closed, and observers stay. */
  reset(changes?: Changeable<Options> & { readonly seed?: number }): void {
    checkChanges(changes ?? {}, true);
    this.engine.checkIdle();
    this.controller.checkResettable();
    this.partition.changeOptions(changes ?? {});
    perform(this.controller.reset());
  }

  /** A checkpoint, for the option `restore`. */
  save(): Uint8Array {
    return this.do(this.controller.save());
  }

  /** Writes one to the store of the option `checkpoints`, now. */
  checkpoint(): void {
    this.do(this.controller.checkpoint());
  }

  /** Closes the traces. The states can still be read. */
  close(): void {
    this.controller.close();
  }

  /** @internal */
  protected abstract complete(report: Report): Result;

  /** @internal */
  protected states(): KernelStates {
    return this.partition.states(this.time);
  }

  /** @internal */
  protected requestFor(options: RunOptions): RunRequest {
    checkRunOptions(options);
    const { stopWhen } = options;
    return { ...options, stopWhen: typeof stopWhen === 'function' ? () => conditionHolds(stopWhen(this)) : stopWhen };
  }

  private do<Value>(task: Task<Value>): Value {
    this.engine.checkIdle();
    return perform(task);
  }

  private removerOf(listener: Listener): () => void {
    return () => this.do(this.controller.observers.remove(listener));
  }
}

export function checkModel(runner: string, model: unknown): void {
  if (isDefinition(model)) return;
  throw new ModelError(`A ${runner} takes a model made by atomic() or coupled(), not ${show(model)}`);
}
