// The kernel is the abstract simulator of Parallel DEVS (Chow and Zeigler, 1994) for a flattened model. One step is:
// 1. `stepper.begin` moves the clock to `nextTime()`, and `takeDue` puts the imminent models on the work list.
// 2. `stepper.emit` runs their output functions. The router fills the receivers' bags, and adds them to the list.
// 3. `transition` runs the internal, external or confluent transition of each, and gives the scheduler their new times.
// Models send in their order of creation, so the result depends on neither scheduler nor partitioning. A plain run
// takes its steps in `stepper.runUntil`. `OneCore.step` and the parallel protocols call the three parts themselves.
//
// Each folder uses only those before it: layout, state, routing, step, undo, activity, observing, classic and codegen.
// This file joins their parts, and dynamic and checks build on it.
import { range } from '../../../native-free/columns.js';
import { lastAtMost } from '../../../native-free/search.js';
import { UsageError, type ModelError } from '../errors.js';
import type { Atomic } from '../modelling/atomic.js';
import type { EventQueue } from '../schedulers/scheduler.js';
import { wrongAnswer } from '../schedulers/sorting.js';
import { ActivityMeter, wordsOfNotes } from './activity/meter.js';
import type { ActivityTotals } from './activity/totals.js';
import { DeferredImminents } from './classic/deferred-imminents.js';
import { createBinding } from './codegen/binding.js';
import { compileKind, type CompiledKind } from './codegen/compile.js';
import type { Variant } from './codegen/instrumentation.js';
import { explainFault } from './faults.js';
import type { KernelData } from './kernel-data.js';
import { FlatNetwork } from './layout/flat-network.js';
import type { Network } from './layout/network.js';
import type { EventRecorder } from './observing/event-recorder.js';
import { Bags } from './routing/bags.js';
import { CellBlock } from './routing/cell-block.js';
import { createDynamicRouter } from './routing/dynamic-router.js';
import { messageLimitOf } from './routing/message-limit.js';
import { createRouter, type RemoteRoutes, type Router } from './routing/router.js';
import { ParamTable } from './state/param-table.js';
import { seedStreams } from './state/seeding.js';
import { StateTable } from './state/state-table.js';
import { DEFERRED, StepState } from './state/step-state.js';
import { createStepper, type Stepper } from './step/stepper.js';
import { TimeGrid } from './step/time-grid.js';
import { defaultStepLimit, ZeroTimeGuard } from './step/zero-time-guard.js';
import { Memoizer } from './undo/memoizer.js';
import { checkClosures, type HistoryOptions } from './undo/options.js';
import { UndoLog } from './undo/undo-log.js';
import { Warnings } from './warnings.js';

export interface KernelOptions {
  readonly seed: number;
  readonly formalism: 'parallel' | 'classic';
  readonly resolution: number | undefined;
  readonly zeroTimeLimit: number | undefined;
  /** Makes the event queue, which must give the due models in ascending order. */
  readonly startQueue: (times: Float64Array, network: Network) => EventQueue;
  /** Makes the kernel keep an undo log, so that its steps can be rolled back. */
  readonly history?: HistoryOptions;
  /** Makes the kernel measure activity, and add it to these totals. */
  readonly activityTotals?: ActivityTotals;
}

export interface Counts {
  readonly internal: number;
  readonly external: number;
  readonly confluent: number;
  readonly messages: number;
}

/** The number of kernels that are running on this thread. A simulation may run inside another's transition. */
let nesting = 0;

export function isModelRunning(): boolean {
  return nesting > 0;
}

/** Runs some or all of the models of a network. A parallel run has one kernel for each worker. */
export class Kernel<Net extends Network = FlatNetwork> implements KernelData {
  readonly state: StepState;
  readonly tables: readonly StateTable[];
  readonly params: readonly ParamTable[];
  readonly bags: Bags;
  readonly router: Router;
  readonly guard: ZeroTimeGuard;
  readonly grid: TimeGrid | undefined;
  readonly undoLog: UndoLog | undefined;
  readonly memoizer: Memoizer | undefined;
  readonly meter: ActivityMeter | undefined;
  /** By kind. Only the kinds of cell spaces have a block. */
  readonly cellBlocks: readonly (CellBlock | undefined)[];
  readonly queue: EventQueue;
  readonly stepper: Stepper;
  /** This is present only in Classic DEVS. */
  readonly deferred: DeferredImminents | undefined;
  readonly warnings: Warnings;
  recorder: EventRecorder | undefined = undefined;
  private readonly kinds: readonly CompiledKind[];

  /** `models` are those that this kernel runs, ascending. Only `setModels` changes them. */
  constructor(
    readonly network: Net,
    public models: Int32Array,
    options: KernelOptions,
    readonly remoteRoutes?: RemoteRoutes,
  ) {
    const { modelCount, modelTable } = network;
    const isClassic = options.formalism === 'classic';
    if (isClassic && modelTable.hasCells) {
      throw new UsageError(
        'Cells that are due together must emit together, so a cell space needs the formalism "parallel"',
      );
    }
    const { history, activityTotals } = options;

    this.state = new StepState(modelCount, messageLimitOf(network));
    this.tables = modelTable.kinds.map(({ definition, rowCount }) => new StateTable(definition.fields, rowCount));
    this.params = modelTable.kinds.map((kind) => new ParamTable(kind));
    this.bags = new Bags(network);
    const layout: Network = network;
    if (layout instanceof FlatNetwork) {
      this.router = createRouter(layout, this.state, this.bags, remoteRoutes);
      seedStreams(layout.hierarchy, layout.modelTable, this.tables, options.seed);
    } else {
      // The `DynamicKernel` seeds each model as it is added.
      this.router = createDynamicRouter(layout, this.state, this.bags);
    }
    const saveMirror = (cell: number): void => {
      const { undoLog, state } = this;
      // An update may overtake the anti-message of the one that it replaces, and a record holds a model only once.
      if (undoLog !== undefined && undoLog.latest[cell] !== undoLog.open) this.codeOf(cell).saveState(state, cell);
    };
    this.cellBlocks = modelTable.kinds.map(
      (kind, index) =>
        kind.definition.lattice &&
        new CellBlock(kind, this.tables[index].columns, modelTable.rowOf, this.state, remoteRoutes, saveMirror),
    );

    this.warnings = new Warnings(network, this.state.clock);
    const stepLimit = options.zeroTimeLimit ?? defaultStepLimit(modelCount, isClassic);
    this.guard = new ZeroTimeGuard(stepLimit, history !== undefined);
    this.grid = options.resolution === undefined ? undefined : new TimeGrid(options.resolution);
    const noteWords = activityTotals === undefined ? 0 : wordsOfNotes(activityTotals);
    this.undoLog = history && new UndoLog(this, history, noteWords, checkClosures(history, this.warnings));
    this.memoizer = history?.memoize === true ? new Memoizer(this, this.undoLog as UndoLog) : undefined;
    this.meter = activityTotals && new ActivityMeter(activityTotals, this.undoLog, this.memoizer);

    this.kinds = modelTable.kinds.map(({ definition }, kind) =>
      compileKind(definition, variantFor(options, definition), this.state, createBinding(this, kind, this.router)),
    );
    try {
      this.queue = options.startQueue(this.state.timeNext, network);
    } catch (error) {
      throw this.explain(error);
    }
    const timer = activityTotals?.measure === 'own' ? undefined : this.meter;
    this.stepper = createStepper(this.state, this.queue, modelTable, this.kinds, this.guard, timer);
    this.deferred = isClassic ? new DeferredImminents(network, this.state, this.queue) : undefined;
  }

  codeOf(model: number): CompiledKind {
    return this.kinds[this.network.modelTable.kindOf[model]];
  }

  cellBlockOf(model: number): CellBlock | undefined {
    return this.cellBlocks[this.network.modelTable.kindOf[model]];
  }

  owns(model: number): boolean {
    const { models } = this;
    return models.length > 0 && lastAtMost(models, model, (each) => each) === model;
  }

  /** The time of the kernel's earliest event. */
  nextTime(): number {
    if (this.deferred !== undefined && this.deferred.tieBreaker.size > 0) return this.deferred.time;
    const first = this.queue.peek();
    return first < 0 ? Infinity : this.state.timeNext[first];
  }

  /** Moves the models that are due at the clock's time from the queue to the work list. Returns their number. */
  takeDue(): number {
    const { queue, state } = this;
    const first = queue.peek();
    return first >= 0 && state.timeNext[first] === state.clock[0] ? queue.take(state.work) : 0;
  }

  /** Runs the transitions of the work list, in either formalism. Returns their number. */
  transition(): number {
    const { deferred, stepper } = this;
    return deferred === undefined ? stepper.transition() : deferred.runTransitions(stepper.transition);
  }

  /** Rebinds the generated code so that all output passes the recorder. A run without one pays nothing. */
  setRecorder(recorder: EventRecorder | undefined): void {
    if (recorder === this.recorder) return;
    this.recorder = this.state.listener = recorder;
    this.kinds.forEach((code, kind) => code.setBinding(this.state, createBinding(this, kind, recorder ?? this.router)));
  }

  /** Takes the states of a kernel with the same model numbers, in place of initializing. `scheduleAll` must follow. */
  takeOver(other: Kernel<Network>): void {
    other.deferred?.releaseAll();
    this.warnings.takeOver(other.warnings);
    other.tables.forEach((table, kind) => this.tables[kind].copyFrom(table));
    other.params.forEach((table, kind) => this.params[kind].copyFrom(table));
    for (const model of this.models) this.state.timeNext[model] = other.state.timeNext.at(model) ?? Infinity;
    this.state.timeLast.set(other.state.timeLast);
  }

  /**
   * Changes the kernel's models for a migration. No step may be speculative, and no model deferred. `loadNewcomers`
   * writes the states of the new models, which must happen before the queue reads their times.
   */
  setModels(models: Int32Array, loadNewcomers: () => void): void {
    const { state, undoLog, network } = this;
    const isChanged = new Uint8Array(network.modelCount);
    for (const list of [this.models, models]) {
      for (let index = 0; index < list.length; index++) isChanged[list[index]] ^= 1;
    }
    const changed = range(0, network.modelCount).filter((model) => isChanged[model] === 1);
    for (const model of changed) state.timeNext[model] = Infinity;
    this.models = models;
    undoLog?.setModels(models, changed);
    loadNewcomers();
    try {
      if (changed.length > 0) this.queue.update(changed, changed.length);
    } catch (error) {
      throw this.explain(error);
    }
  }

  scheduleAll(): void {
    this.queue.update(this.models.slice(), this.models.length);
  }

  get counts(): Counts {
    const { dueTotal, workTotal, confluentTotal: confluent, messageTotal: messages } = this.state;
    return { internal: dueTotal - confluent, external: workTotal - dueTotal, confluent, messages };
  }

  /**
   * Every use of the stepper must be inside such an `action`. Afterwards this restores the cursors of any enclosing
   * simulation, since the two may share a kind's code.
   */
  enter<Result>(action: () => Result): Result {
    const restores = nesting++ === 0 ? [] : this.kinds.map((kind) => kind.bookmark());
    try {
      return action();
    } finally {
      nesting--;
      for (const restore of restores) restore();
    }
  }

  /** The error for the user, given what the stepper or the queue threw. */
  explain(thrown: unknown): ModelError {
    return explainFault(thrown, this.network, this.state.clock[0]);
  }

  /** Throws if the scheduler has lost an event that should have happened by `until`. */
  checkNothingOverdue(until: number): void {
    const { timeNext } = this.state;
    const model = timeNext.findIndex((time) => time <= until && time < Infinity && time !== DEFERRED);
    if (model >= 0) throw wrongAnswer(`it never gave model ${model}, due at ${timeNext[model]}`);
  }
}

/** A cell's transition depends on more than its own state and inputs, so it is never memoized. */
function variantFor({ history, activityTotals }: KernelOptions, { lattice }: Atomic): Variant {
  const memoizes = history?.memoize === true && lattice === undefined;
  return {
    history: history === undefined ? 'none' : memoizes ? 'memoizing' : 'saving',
    measure: activityTotals?.measure,
  };
}
