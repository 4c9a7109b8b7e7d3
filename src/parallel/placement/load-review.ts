import { sumOf, type ActivityTotals } from '../../core/kernel/activity/totals.js';
import { Balancer } from './balancer.js';
import type { ActivityView, Relocator } from './options.js';
import type { Placer } from './placer.js';

export type Load = Pick<ActivityTotals, 'totals' | 'latest'>;

/** Turns what the workers have measured into the views of activity in `RelocationView`, and asks the relocator what should move. */
export class LoadReview {
  private readonly balancer: Balancer;
  /** The measure of each model's latest transition. */
  private readonly latest: Float64Array;
  /** What the review before this one found. */
  private earlier:
    { time: number; horizon: number; totals: Float64Array; tracking: Float64Array; last: Float64Array } | undefined;

  /** `startTime` is the simulated time at which measuring began. */
  constructor(
    private readonly placer: Placer,
    private readonly relocator: Relocator | ActivityView,
    private readonly startTime: number,
  ) {
    this.balancer = new Balancer(placer.graph, placer.workers);
    this.latest = new Float64Array(placer.network.modelCount);
  }

  /** Returns each model's new worker, or undefined if nothing is to move. */
  review(loads: readonly Load[], owners: Int32Array, time: number): Int32Array | undefined {
    const { placer, relocator, earlier } = this;
    const { units } = placer;
    for (const { latest } of loads) latest.forEach((amount, model) => amount >= 0 && (this.latest[model] = amount));
    const totals = units.sum(sumOf(loads.map((each) => each.totals)));
    const horizon = time - (earlier?.time ?? this.startTime);
    const tracking = totals.map((total, unit) => Math.max(0, total - (earlier?.totals[unit] ?? 0)));
    const last = units.sum(this.latest);
    const scale = earlier !== undefined && earlier.horizon > 0 && horizon > 0 ? horizon / earlier.horizon : 1;
    const views = {
      tracking,
      last,
      prediction: extrapolate(tracking, earlier?.tracking, scale),
      future: extrapolate(last, earlier?.last, 1),
    };
    this.earlier = { time, horizon, totals, tracking: tracking.slice(), last: last.slice() };
    const workerOf = units.workersFrom(owners);
    const balance = (loads: ArrayLike<number>): Int32Array | undefined => this.balancer.balance(loads, workerOf);
    const next =
      typeof relocator === 'string'
        ? balance(views[relocator])
        : placer.ask(`At time ${time}, the relocator`, () =>
            relocator({ ...placer.view(), ...views, time, horizon, workerOf: workerOf.slice(), balance }),
          );
    // A unit that was split on purpose stays so, unless it is moved.
    const moves = next?.map((worker, unit) => (worker === workerOf[unit] ? -1 : worker));
    return moves && owners.map((owner, model) => (moves[units.unitOf[model]] < 0 ? owner : moves[units.unitOf[model]]));
  }
}

/** The value one horizon later, if the latest change goes on. */
function extrapolate(now: Float64Array, before: Float64Array | undefined, scale: number): Float64Array {
  return now.map((amount, unit) => (before === undefined ? amount : Math.max(0, 2 * amount - scale * before[unit])));
}
