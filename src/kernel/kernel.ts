import { IdSorter, mergeInto } from '../../native-free/id-sorter.js';
import { explained, show } from '../model/errors.js';
import type { Scheduler } from '../schedulers/scheduler.js';
import { Dispatcher } from './dispatcher.js';
import { createBinding } from './generated/binding.js';
import { Mail } from './mail.js';
import { DUE, FOREIGN, IDLE } from './marks.js';
import type { Network } from './network.js';
import { seedStreams } from './seeding.js';
import { StateTable } from './state-table.js';
import { TimeGrid } from './time-grid.js';
import { ZeroTimeGuard } from './zero-time-guard.js';

export interface KernelOptions {
  readonly seed: number;
  readonly resolution: number | undefined;
  readonly zeroTimeLimit: number | undefined;
}

export interface Counts {
  internal: number;
  external: number;
  confluent: number;
  messages: number;
}

// The entries of `totals`, which is a typed array because the counts outgrow the small integers.
const TOTAL_DUE = 0;
const TOTAL_EXTERNAL = 1;
const TOTAL_CONFLUENT = 2;
const TOTAL_MESSAGES = 3;

/**
 * Runs some or all of the models of a network. A step is `moveClock`, `emit` and `transition`; between the last two, a
 * parallel run exchanges mail. Both phases visit models in order of creation, whatever the scheduler.
 */
export class Kernel {
  /** The time of the latest step. */
  readonly clock = new Float64Array(1);
  readonly timeNext: Float64Array;
  readonly tables: readonly StateTable[];
  readonly mail: Mail;
  readonly guard: ZeroTimeGuard;
  readonly grid: TimeGrid | undefined;
  readonly dispatcher: Dispatcher;
  /** The steps begun at the time on the clock. */
  step = 0;
  private readonly marks: Uint8Array;
  private readonly work: Int32Array;
  private readonly changedCount = new Int32Array(1);
  private readonly sorter: IdSorter;
  private readonly totals = new Float64Array(4);
  private dueCount = 0;

  /** `models` are those that this kernel runs, ascending. */
  constructor(
    readonly network: Network,
    readonly models: Int32Array,
    private readonly scheduler: Scheduler,
    options: KernelOptions,
  ) {
    const { modelCount, roster, hierarchy } = network;
    this.timeNext = new Float64Array(modelCount).fill(Infinity);
    this.marks = new Uint8Array(modelCount).fill(FOREIGN);
    for (let index = 0; index < models.length; index++) this.marks[models[index]] = IDLE;
    this.work = new Int32Array(modelCount);
    this.sorter = new IdSorter(modelCount);
    this.mail = new Mail(network, this.marks);
    this.guard = new ZeroTimeGuard(network, options.zeroTimeLimit);
    this.grid = options.resolution === undefined ? undefined : new TimeGrid(options.resolution);
    this.tables = roster.kinds.map(({ definition, params }) => new StateTable(definition.fields, params.length));
    seedStreams(network, this.tables, options.seed);

    const { clock, timeNext, marks, work, changedCount, mail, grid } = this;
    const { kindOf, rowOf, firstInput, firstOutput } = roster;
    const { counts, latest } = mail;
    const timeLast = new Float64Array(modelCount);
    const shared = {
      ...{ clock, timeNext, timeLast, marks, work, changedCount, grid },
      ...{ hierarchy, kindOf, rowOf, firstInput, firstOutput, mail, counts, latest },
    };
    const bindings = roster.kinds.map((kind, number) => createBinding(shared, number, kind, this.tables[number]));
    this.dispatcher = new Dispatcher(network, bindings, work);
  }

  get counts(): Counts {
    const [due, external, confluent, messages] = this.totals;
    return { internal: due - confluent, external, confluent, messages };
  }

  /** Every call that runs a model's functions or the scheduler must be inside this. It says who is to blame. */
  supervise<Result>(action: () => Result): Result {
    return this.dispatcher.occupy(() => {
      try {
        return action();
      } catch (error) {
        throw this.explain(error);
      }
    });
  }

  explain(error: unknown): Error {
    const time = this.clock[0];
    if (this.step > this.guard.limit) return this.guard.error(time);
    return this.dispatcher.blame(error, time) ?? explained(`The scheduler failed at time ${time}`, error, { time });
  }

  initialize(): void {
    this.work.set(this.models);
    this.dispatcher.initialize(this.models.length);
    this.restartScheduler();
  }

  restartScheduler(): void {
    this.scheduler.start(this.timeNext);
  }

  /** Runs the steps up to `until`, but stops after about `budget` transitions. Returns what is left of the budget. */
  advance(until: number, budget: number): number {
    const { timeNext } = this;
    while (budget > 0) {
      const first = this.scheduler.peek();
      if (first === -1 || timeNext[first] > until) break;
      this.moveClock(timeNext, first);
      this.emit();
      budget -= this.transition();
    }
    return budget;
  }

  /** A model that is due first, or -1. */
  peek(): number {
    return this.scheduler.peek();
  }

  /** Begins a step at `times[index]`. */
  moveClock(times: Float64Array, index: number): void {
    const time = times[index];
    if (time === this.clock[0]) {
      if (++this.step > this.guard.limit) throw new RangeError('zero-time loop');
      return;
    }
    if (!(time > this.clock[0] && time < Infinity)) throw wrongAnswer(`peek() gave ${show(index)}`);
    if (this.step > this.guard.watchFrom) this.guard.suspects.clear();
    this.clock[0] = time;
    this.step = 1;
  }

  /** Takes the due models and routes their output. The scheduler's first model must be due now. */
  emit(): void {
    const { work, marks, timeNext } = this;
    const now = this.clock[0];
    const count = this.scheduler.take(work);
    if (!(count > 0)) throw wrongAnswer(`take() returned ${show(count)}`);
    let sorted = true;
    for (let index = 0, previous = -1; index < count; index++) {
      const model = work[index];
      if (timeNext[model] !== now || marks[model] !== IDLE) throw wrongAnswer(`take() gave model ${model}`);
      marks[model] = DUE;
      if (model < previous) sorted = false;
      previous = model;
    }
    if (!sorted) this.sorter.sort(work, count);
    if (this.step > this.guard.watchFrom) this.guard.note(work, count);
    this.dueCount = count;
    this.dispatcher.emit(count);
  }

  /** Ends the step. Returns the number of transitions. */
  transition(): number {
    const { work, mail, totals, dueCount, changedCount } = this;
    const { receivers, receiverCount } = mail;
    if (receiverCount > 1) this.sorter.sort(receivers, receiverCount);
    mergeInto(work, dueCount, receivers, receiverCount);
    changedCount[0] = 0;
    // The loops leave the models whose schedule may have changed at the front of the work list.
    this.dispatcher.transition(dueCount + receiverCount);
    totals[TOTAL_DUE] += dueCount;
    totals[TOTAL_EXTERNAL] += receiverCount;
    totals[TOTAL_CONFLUENT] += mail.confluentCount;
    totals[TOTAL_MESSAGES] += mail.count - mail.outbound.length;
    this.dueCount = 0;
    mail.clear();
    this.scheduler.update(work, changedCount[0]);
    return dueCount + receiverCount;
  }

  /** Throws if the scheduler has lost an event that should have happened by `until`. */
  checkNothingOverdue(until: number): void {
    const model = this.timeNext.findIndex((time) => time <= until && time < Infinity);
    if (model >= 0) throw wrongAnswer(`it never gave model ${model}, due at ${this.timeNext[model]}`);
  }
}

function wrongAnswer(what: string): Error {
  return new Error(`${what}, which is wrong. Run with checkScheduler (--check-scheduler) to find its first mistake`);
}
