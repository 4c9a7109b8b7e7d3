import { copyInts } from '../../../../native-free/columns.js';
import type { EventQueue } from '../../schedulers/scheduler.js';
import type { Network } from '../layout/flat-network.js';
import type { Layout } from '../layout/network.js';
import { PARKED, type StepState } from '../step/step-state.js';
import { Contest } from './tie-breaker.js';

export const NOBODY = -1;

/**
 * Turns the step of Parallel DEVS into that of Classic DEVS. A kernel's imminent models are parked here, out of the
 * scheduler's way, until they are selected or an input gives them another time.
 */
export class Waiting {
  readonly contest: Contest;
  /** For the contenders of all workers. */
  private readonly final: Contest;
  /** The time at which they are due. */
  time = 0;
  private readonly participants: Int32Array;
  private hasSelect: boolean | undefined = undefined;

  constructor(
    private readonly network: Layout,
    private readonly state: StepState,
    private readonly queue: EventQueue,
  ) {
    this.contest = new Contest(network);
    this.final = new Contest(network);
    this.participants = new Int32Array(state.work.length);
  }

  /** Parks the `count` models that the queue has put on the work list. */
  park(count: number): void {
    const { work, timeNext, clock } = this.state;
    this.time = clock[0];
    for (let index = 0; index < count; index++) {
      timeNext[work[index]] = PARKED;
      this.contest.add(work[index]);
    }
    if (count > 0) this.queue.update(work, count);
  }

  /** What the other workers must know of those here. If nothing has a `select`, only the earliest can win. */
  contenders(): number[] {
    const { contest } = this;
    const { scopes } = (this.network as Network).hierarchy;
    this.hasSelect ??= scopes.some(({ composition }) => composition.select !== undefined);
    return this.hasSelect || contest.size === 0
      ? contest.models().sort((one, other) => one - other)
      : [contest.winner()];
  }

  /** Among the contenders of all workers. */
  winnerAmong(contenders: readonly number[]): number {
    if (contenders.length <= 1) return contenders.at(0) ?? NOBODY;
    this.final.clear();
    for (const model of contenders) this.final.add(model);
    return this.final.winner();
  }

  /** Makes the winner the one due model, if it is parked here. Returns the number of due models. */
  admit(winner: number): number {
    const { work, timeNext } = this.state;
    if (winner === NOBODY || timeNext[winner] !== PARKED) return 0;
    this.contest.remove(winner);
    timeNext[(work[0] = winner)] = this.time;
    return 1;
  }

  /** Runs the step's transitions. */
  around(transition: () => number): number {
    const { participants, state } = this;
    if (this.contest.size === 0) return transition();
    copyInts(state.work, 0, participants, 0, state.workCount);
    const count = transition();
    this.dismissRescheduled(participants.subarray(0, count));
    return count;
  }

  /** A receiver stays parked only if it has kept its schedule. */
  dismissRescheduled(models: Iterable<number>): void {
    for (const model of models) if (this.state.timeNext[model] !== PARKED) this.contest.remove(model);
  }

  /** Hands them back to the scheduler, so that `timeNext` tells the truth. */
  releaseAll(): void {
    const { timeNext } = this.state;
    const models = Int32Array.from(this.contest.models()).sort();
    this.contest.clear();
    for (const model of models) if (timeNext[model] === PARKED) timeNext[model] = this.time;
    if (models.length > 0) this.queue.update(models, models.length);
  }
}
