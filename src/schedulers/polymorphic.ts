import { Calendar } from './calendar.js';
import { Heapset } from './heapset.js';
import { MinimalList } from './minimal-list.js';
import type { Scheduler } from './scheduler.js';

/** Rough costs in nanoseconds: of a step, of each existing model in a step, and of each change. */
interface Candidate {
  readonly create: () => Scheduler;
  readonly perStep: number;
  readonly perModel: number;
  readonly perChange: number;
}

const CANDIDATES: readonly Candidate[] = [
  { create: () => new MinimalList(), perStep: 4, perModel: 1, perChange: 1 },
  { create: () => new Heapset(), perStep: 120, perModel: 0, perChange: 5 },
  { create: () => new Calendar(), perStep: 10, perModel: 0, perChange: 12 },
];

/** The cost of a switch: building the structure, and running cold code for a while. */
const SWITCH_PER_MODEL = 10;
const SWITCH_FIXED = 1_000_000;
const COST_BETWEEN_REVIEWS = 100_000;

/**
 * Watches the load and moves to the scheduler that would have been cheapest. It moves only once staying has cost as much
 * as a switch does, so a load that flips back and forth cannot make it thrash.
 */
export class Polymorphic implements Scheduler {
  private times!: Float64Array;
  private candidate = CANDIDATES[0];
  private current!: Scheduler;
  /** For each candidate, how much it would have saved lately. */
  private readonly regrets = new Float64Array(CANDIDATES.length);
  private steps = 0;
  private changes = 0;
  private stepCost = 0;
  private changeCost = 0;

  start(times: Float64Array): void {
    this.times = times;
    this.switchTo(CANDIDATES[0]);
  }

  update(models: Int32Array, count: number): void {
    this.current.update(models, count);
    this.changes += count;
    if (++this.steps * this.stepCost + this.changes * this.changeCost > COST_BETWEEN_REVIEWS) this.review();
  }

  peek(): number {
    return this.current.peek();
  }

  take(due: Int32Array): number {
    return this.current.take(due);
  }

  private review(): void {
    const { regrets } = this;
    const spent = this.costOf(this.candidate);
    let best = 0;
    for (let index = 0; index < CANDIDATES.length; index++) {
      regrets[index] = Math.max(0, regrets[index] + spent - this.costOf(CANDIDATES[index]));
      if (regrets[index] > regrets[best]) best = index;
    }
    this.steps = this.changes = 0;
    if (regrets[best] > SWITCH_FIXED + SWITCH_PER_MODEL * this.times.length) this.switchTo(CANDIDATES[best]);
  }

  private costOf({ perStep, perModel, perChange }: Candidate): number {
    return this.steps * (perStep + perModel * this.times.length) + this.changes * perChange;
  }

  private switchTo(candidate: Candidate): void {
    this.candidate = candidate;
    this.stepCost = candidate.perStep + candidate.perModel * this.times.length;
    this.changeCost = candidate.perChange;
    this.steps = this.changes = 0;
    this.regrets.fill(0);
    this.current = candidate.create();
    this.current.start(this.times);
  }
}
