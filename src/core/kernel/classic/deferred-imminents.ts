// Turns the step of Parallel DEVS into that of Classic DEVS (Zeigler), in which only the selected imminent model runs.
// The others get the far-off time `DEFERRED`, so the scheduler and the generated loops need no change. A model stays
// deferred until it is selected, or until an input gives it another time.
import { copyInts } from '../../../../native-free/columns.js';
import type { EventQueue } from '../../schedulers/scheduler.js';
import type { FlatNetwork } from '../layout/flat-network.js';
import type { Network } from '../layout/network.js';
import { DEFERRED, type StepState } from '../state/step-state.js';
import { TieBreaker } from './tie-breaker.js';

export const NO_MODEL = -1;

/** The imminent models of one kernel that have not been selected yet. */
export class DeferredImminents {
  readonly tieBreaker: TieBreaker;
  /** This one chooses among the candidates of all workers. */
  private readonly globalTieBreaker: TieBreaker;
  /** The time at which the deferred models are due. */
  time = 0;
  private readonly participants: Int32Array;
  private hasSelect: boolean | undefined = undefined;

  constructor(
    private readonly network: Network,
    private readonly state: StepState,
    private readonly queue: EventQueue,
  ) {
    this.tieBreaker = new TieBreaker(network);
    this.globalTieBreaker = new TieBreaker(network);
    this.participants = new Int32Array(state.work.length);
  }

  /** Defers the `count` models that the queue has put on the work list. */
  defer(count: number): void {
    const { work, timeNext, clock } = this.state;
    this.time = clock[0];
    for (let index = 0; index < count; index++) {
      timeNext[work[index]] = DEFERRED;
      this.tieBreaker.add(work[index]);
    }
    if (count > 0) this.queue.update(work, count);
  }

  /** The deferred models that other workers must know of. If no model has a `select`, only the earliest can win. */
  candidates(): number[] {
    const { tieBreaker } = this;
    const { scopes } = (this.network as FlatNetwork).hierarchy;
    this.hasSelect ??= scopes.some(({ composition }) => composition.select !== undefined);
    return this.hasSelect || tieBreaker.size === 0
      ? tieBreaker.models().sort((one, other) => one - other)
      : [tieBreaker.winner()];
  }

  /** Selects among the candidates of all workers. */
  winnerAmong(candidates: readonly number[]): number {
    if (candidates.length <= 1) return candidates.at(0) ?? NO_MODEL;
    this.globalTieBreaker.clear();
    for (const model of candidates) this.globalTieBreaker.add(model);
    return this.globalTieBreaker.winner();
  }

  /** Makes the winner the one due model, if it is deferred in this kernel. Returns the number of due models. */
  activate(winner: number): number {
    const { work, timeNext } = this.state;
    if (winner === NO_MODEL || timeNext[winner] !== DEFERRED) return 0;
    this.tieBreaker.remove(winner);
    timeNext[(work[0] = winner)] = this.time;
    return 1;
  }

  /** Runs the step's transitions, and forgets the deferred models that they reschedule. */
  runTransitions(transition: () => number): number {
    const { participants, state } = this;
    if (this.tieBreaker.size === 0) return transition();
    copyInts(state.work, 0, participants, 0, state.workCount);
    const count = transition();
    this.dismissRescheduled(participants.subarray(0, count));
    return count;
  }

  /** A receiver stays deferred only if it has kept its schedule. */
  dismissRescheduled(models: Iterable<number>): void {
    for (const model of models) if (this.state.timeNext[model] !== DEFERRED) this.tieBreaker.remove(model);
  }

  /** Hands all deferred models back to the scheduler, so that `timeNext` holds their real time. */
  releaseAll(): void {
    const { timeNext } = this.state;
    const models = Int32Array.from(this.tieBreaker.models()).sort();
    this.tieBreaker.clear();
    for (const model of models) if (timeNext[model] === DEFERRED) timeNext[model] = this.time;
    if (models.length > 0) this.queue.update(models, models.length);
  }
}
