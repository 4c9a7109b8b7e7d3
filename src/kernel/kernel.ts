import { explained, ModelError, withFramesOf } from '../model/errors.js';
import type { EventQueue } from '../schedulers/scheduler.js';
import { wrongAnswer } from '../schedulers/vetted.js';
import { Bags } from './bags.js';
import { createBinding } from './generated/binding.js';
import { compileKind, type CompiledKind } from './generated/compile.js';
import type { Variant } from './generated/history-source.js';
import { ModelFault } from './generated/runtime.js';
import { Journal, type HistoryOptions } from './history/journal.js';
import { Memo } from './history/memo.js';
import { StateFault } from './history/state-fault.js';
import { createMail, type Detour, type Mail } from './mail.js';
import type { Network } from './network.js';
import { seedStreams } from './seeding.js';
import { StateTable } from './state-table.js';
import { StepState } from './step-state.js';
import { createStepper, type Stepper } from './stepper.js';
import { TimeGrid } from './time-grid.js';
import { ZeroTimeGuard, ZeroTimeLoop } from './zero-time-guard.js';

export interface KernelOptions {
  readonly seed: number;
  readonly resolution: number | undefined;
  readonly zeroTimeLimit: number | undefined;
  /** Its queues must give the due models in ascending order. */
  readonly startQueue: (times: Float64Array, network: Network) => EventQueue;
  /** Makes the kernel keep a journal, so that its steps can be undone. */
  readonly history?: HistoryOptions;
}

export interface Counts {
  readonly internal: number;
  readonly external: number;
  readonly confluent: number;
  readonly messages: number;
}

/** The number of kernels that are at work on this thread. A simulation may run inside another's transition. */
let nesting = 0;

/** The state and the machinery to run some or all of the models of a network. */
export class Kernel {
  readonly state: StepState;
  readonly tables: readonly StateTable[];
  readonly bags: Bags;
  readonly mail: Mail;
  readonly guard: ZeroTimeGuard;
  readonly grid: TimeGrid | undefined;
  readonly journal: Journal | undefined;
  readonly memo: Memo | undefined;
  readonly queue: EventQueue;
  readonly stepper: Stepper;
  private readonly kinds: readonly CompiledKind[];

  /** `models` are those that this kernel runs, ascending. */
  constructor(
    readonly network: Network,
    readonly models: Int32Array,
    options: KernelOptions,
    detour?: Detour,
  ) {
    const { modelCount, roster, routes } = network;
    const hasValuePorts = roster.kinds.some(({ definition }) => !definition.inputs.allNumeric);
    this.state = new StepState(modelCount);
    this.bags = new Bags(roster.modelOfInput.length, routes.targets.length, hasValuePorts);
    this.mail = createMail(network, this.state, this.bags, detour);
    this.guard = new ZeroTimeGuard(network, options.zeroTimeLimit);
    this.grid = options.resolution === undefined ? undefined : new TimeGrid(options.resolution);
    this.tables = roster.kinds.map(({ definition, rowCount }) => new StateTable(definition.fields, rowCount));
    seedStreams(network, this.tables, options.seed);
    const { history } = options;
    this.journal = history && new Journal(network, models, this.tables, this.state, history);
    this.memo = history?.memoize === true ? new Memo(this, this.journal as Journal) : undefined;
    this.kinds = roster.kinds.map(({ definition }, kind) =>
      compileKind(definition, variantFor(options), this.state, createBinding(this, kind)),
    );
    try {
      this.queue = options.startQueue(this.state.timeNext, network);
    } catch (error) {
      throw this.explain(error);
    }
    this.stepper = createStepper(this.state, this.queue, roster, this.kinds, this.guard);
  }

  get counts(): Counts {
    const { dueTotal, workTotal, confluentTotal: confluent, messageTotal: messages } = this.state;
    return { internal: dueTotal - confluent, external: workTotal - dueTotal, confluent, messages };
  }

  /**
   * Every use of the stepper must be inside this. Afterwards it puts back the cursors of any enclosing simulation,
   * since the two may share a kind's code.
   */
  occupy<Result>(action: () => Result): Result {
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
    const time = this.state.clock[0];
    if (thrown instanceof ZeroTimeLoop) return this.guard.error(time);
    const inner = thrown instanceof ModelFault ? thrown.cause : thrown;
    if (inner instanceof StateFault) {
      const path = this.network.hierarchy.pathOf(inner.model);
      const message = `Model ${JSON.stringify(path)} at time ${time}: ${inner.message}`;
      return withFramesOf(inner.cause, new ModelError(message, { path, time }, { cause: inner.cause }));
    }
    if (!(thrown instanceof ModelFault)) return explained(`The scheduler failed at time ${time}`, thrown, { time });
    const place = { path: this.network.hierarchy.pathOf(thrown.model), time, function: thrown.functionName };
    return explained(
      `Model ${JSON.stringify(place.path)} failed in ${place.function} at time ${time}`,
      thrown.cause,
      place,
    );
  }

  /** Throws if the scheduler has lost an event that should have happened by `until`. */
  checkNothingOverdue(until: number): void {
    const { timeNext } = this.state;
    const model = timeNext.findIndex((time) => time <= until && time < Infinity);
    if (model >= 0) throw wrongAnswer(`it never gave model ${model}, due at ${timeNext[model]}`);
  }
}

function variantFor({ history }: KernelOptions): Variant {
  if (history === undefined) return 'plain';
  return history.memoize ? 'memoizing' : 'saving';
}
