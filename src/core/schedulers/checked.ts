import { show } from '../errors.js';
import { Heap } from './heap.js';
import type { EventQueue } from './scheduler.js';

/** Implements the option `checkScheduler`: runs a queue beside a plain heap, and throws at its first wrong answer. */
export class CheckedQueue implements EventQueue {
  private readonly trusted: Heap;
  /** The heap has its own copy of the times, in case the queue under test writes to them. */
  private readonly trueTimes: Float64Array;
  private readonly trueDue: Int32Array;
  private takes = 0;

  constructor(
    private readonly tested: EventQueue,
    private readonly times: Float64Array,
    private readonly pathOf: (model: number) => string,
  ) {
    this.trueTimes = times.slice();
    this.trueDue = new Int32Array(times.length);
    this.trusted = new Heap(this.trueTimes);
  }

  update(models: Int32Array, count: number): void {
    for (let index = 0; index < count; index++) this.trueTimes[models[index]] = this.times[models[index]];
    this.trusted.update(models, count);
    this.tested.update(models, count);
  }

  peek(): number {
    const right = this.trusted.peek();
    const given = this.tested.peek();
    if (right >= 0 && this.times[right] !== this.trueTimes[right]) {
      this.fail(`it changed the time of ${this.describe(right)}`);
    }
    if (right < 0 ? given === -1 : this.trueTimes[given] === this.trueTimes[right]) return given;
    const truth = right < 0 ? 'nothing is scheduled' : `${this.describe(right)} is first`;
    return this.fail(`peek() gave ${this.describe(given)}, but ${truth}`);
  }

  take(due: Int32Array): number {
    const missing = new Set(this.trueDue.subarray(0, this.trusted.take(this.trueDue)));
    const time = this.trueTimes[this.trueDue[0]];
    const count = this.tested.take(due);
    if (!Number.isInteger(count) || count < 0 || count > due.length) {
      this.fail(`take() returned ${show(count)}, which is no number of models`);
    }
    for (const model of due.subarray(0, count)) {
      if (missing.delete(model)) continue;
      this.fail(`take() at time ${time} gave ${this.describe(model)}${this.trueTimes[model] === time ? ' twice' : ''}`);
    }
    for (const model of missing) this.fail(`take() at time ${time} left out ${this.describe(model)}`);
    this.takes++;
    return count;
  }

  private describe(model: number): string {
    if (typeof model !== 'number' || !(model in this.trueTimes)) return show(model);
    const time = this.trueTimes[model];
    return `model ${model} (${JSON.stringify(this.pathOf(model))}, ${time < Infinity ? `due at ${time}` : 'passive'})`;
  }

  private fail(mistake: string): never {
    throw new Error(`wrong answer in step ${this.takes + 1}: ${mistake}`);
  }
}
