import { ModelError } from '../model/errors.js';
import type { Network } from './network.js';

/** The models that were due in this many steps before the limit are the ones named. */
const WATCHED_STEPS = 1000;
const MOST_NAMED = 8;

/** Counts the steps of one instant, and remembers who keeps them going when the limit comes near. */
export class ZeroTimeGuard {
  readonly limit: number;
  /** Until this step, nothing needs to be noted. */
  readonly watchFrom: number;
  readonly suspects = new Set<number>();

  constructor(
    private readonly network: Network,
    limit: number | undefined,
  ) {
    // A message may pass through every model in zero time without any loop, so the default grows with the model.
    this.limit = limit ?? 100_000 + 2 * network.modelCount;
    this.watchFrom = Math.max(Math.floor(this.limit / 2), this.limit - WATCHED_STEPS);
  }

  note(due: Int32Array, count: number): void {
    for (let index = 0; index < count; index++) this.suspects.add(due[index]);
  }

  error(time: number, suspects: Iterable<number> = this.suspects): ModelError {
    const models = Int32Array.from(suspects).sort();
    const paths = Array.from(models.subarray(0, MOST_NAMED), (model) => this.network.hierarchy.pathOf(model));
    const others = models.length > MOST_NAMED ? ` and ${models.length - MOST_NAMED} more` : '';
    return new ModelError(
      `Zero-time loop at time ${time}: after ${this.limit} steps the clock has not moved. Still active: ` +
        `${paths.map((path) => JSON.stringify(path)).join(', ')}${others}. ` +
        'If the chain does end, raise zeroTimeLimit (--zero-time-limit).',
      { time, path: paths[0] },
    );
  }
}
