import { IdSorter } from '../../../native-free/id-sorter.js';
import { show } from '../errors.js';
import type { EventQueue } from './scheduler.js';

/**
 * Adapts any queue to the kernel, which needs the due models in ascending order and checks nothing itself. It also
 * catches those wrong answers that cost almost nothing to detect.
 */
export class SortingQueue implements EventQueue {
  private readonly sorter: IdSorter;
  private first = -1;
  private lastTime = 0;

  constructor(
    private readonly queue: EventQueue,
    private readonly times: Float64Array,
  ) {
    this.sorter = new IdSorter(times.length);
  }

  update(models: Int32Array, count: number): void {
    const { times } = this;
    // The clock may go back only if an update has scheduled an earlier time, as a rollback does.
    for (let index = 0; index < count; index++) {
      if (times[models[index]] < this.lastTime) this.lastTime = times[models[index]];
    }
    this.queue.update(models, count);
  }

  peek(): number {
    const first = (this.first = this.queue.peek());
    if (first === -1 || (this.times[first] >= this.lastTime && this.times[first] < Infinity)) return first;
    throw wrongAnswer(`peek() gave ${show(first)}`);
  }

  take(due: Int32Array): number {
    const { times } = this;
    const time = (this.lastTime = times[this.first]);
    const count = this.queue.take(due);
    if (!(count > 0 && Number.isInteger(count))) throw wrongAnswer(`take() returned ${show(count)}`);
    for (let index = 0; index < count; index++) {
      if (times[due[index]] !== time) throw wrongAnswer(`take() gave ${show(due[index])}`);
    }
    if (!this.sorter.sort(due, count)) throw wrongAnswer('take() gave a model twice');
    return count;
  }
}

/** Creates the error for a scheduler whose answer cannot be right. */
export function wrongAnswer(what: string): Error {
  return new Error(`${what}, which is wrong. Run with checkScheduler (--check-scheduler) to find its first mistake`);
}
