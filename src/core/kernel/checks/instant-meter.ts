// In a large model, a zero-time loop would take hours to reach the limit on steps, so the default also limits the work.
// A long instant is measured after 512, 1024, 2048, … steps. Work is transitions plus messages, which is the same on
// every engine. An instant counts as a loop if its latest half took much work, and was no calmer than the steps before.
// A wave that dies down, as in DEVStone, is left to finish.
import type { Counts } from '../kernel.js';
import type { Network } from '../layout/network.js';
import { linkCountOf } from '../routing/message-limit.js';
import { LEAST_PAUSE_STEP } from '../step/zero-time-guard.js';
import type { VirtualTime } from '../virtual-time.js';

const MOST_STEADY_WORK = 200_000_000;
/** Work that falls by less than this share is steady. */
const NOISE = 0.001;

/** The first step of an instant after which its work is worth measuring. */
export function firstMeasuredStep(network: Network): number {
  const workPerStep = Math.max(1, network.modelCount + linkCountOf(network));
  let step = LEAST_PAUSE_STEP;
  // The third measurement can give a verdict, on the work of twice as many steps as came before the first.
  while (2 * step * workPerStep < MOST_STEADY_WORK) step *= 2;
  return step;
}

export class InstantMeter {
  /** The latest measurements of the present instant. */
  private readings: (VirtualTime & { readonly work: number })[] = [];

  forget(): void {
    this.readings = [];
  }

  /** Takes the totals after a step at which the run has paused. Returns whether the instant counts as a loop. */
  isLoop({ time, step }: VirtualTime, { internal, external, confluent, messages }: Counts): boolean {
    const earlier = this.readings.filter((reading) => reading.time === time && reading.step < step).slice(-2);
    const work = internal + external + confluent + messages;
    this.readings = [...earlier, { time, step, work }];
    if (earlier.length < 2) return false;
    const [first, second] = earlier;
    const rateBefore = (second.work - first.work) / (second.step - first.step);
    const latest = work - second.work;
    return latest >= MOST_STEADY_WORK && latest / (step - second.step) >= (1 - NOISE) * rateBefore;
  }
}
