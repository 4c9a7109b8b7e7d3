import { copyInts, doubleRegister } from '../../native-free/columns.js';
import { IdSorter } from '../../native-free/id-sorter.js';
import type { EventQueue } from './scheduler.js';
import { TimeSets } from './time-sets.js';

/**
 * A heap of the distinct times, each with its set of models. Best when many models share few times.
 * The earliest set of the latest update, the front, is a plain list. Mostly it is due next and never enters the heap.
 */
export function createHeapset(times: Float64Array): EventQueue {
  const sets = new TimeSets(times);
  const sorter = new IdSorter(times.length);
  const front = new Int32Array(times.length);
  const frontTime = doubleRegister();
  const state = { frontSize: 0 };

  function update(models: Int32Array, count: number): void {
    if (state.frontSize > 0) fileUntakenFront(models, count);
    if (sets.size > 0) for (let index = 0; index < count; index++) sets.remove(models[index]);
    frontTime[0] = Number.MAX_VALUE;
    state.frontSize = 0;
    for (let index = 0; index < count; index++) {
      index = extendFront(models, index, Math.min(count, index + 4096));
      if (index < count) file(models[index]);
    }
  }

  /** The common case, kept apart so that it compiles quickly. Stops at a model that needs more than the list. */
  function extendFront(models: Int32Array, start: number, end: number): number {
    const time = frontTime[0];
    let size = state.frontSize;
    let index = start | 0;
    for (const stop = end | 0; index < stop; index++) {
      const model = models[index];
      const own = times[model];
      // Without a branch of its own, since one that has never run makes optimized code bail out.
      const joins = +(own <= time);
      if (own < time || +(own < Infinity) > joins) break;
      front[size] = model;
      size = (size + joins) | 0;
    }
    state.frontSize = size;
    return index;
  }

  function file(model: number): void {
    const time = times[model];
    if (time === Infinity) return;
    if (time > frontTime[0]) return sets.add(model);
    if (time < frontTime[0]) {
      for (let index = 0; index < state.frontSize; index++) sets.add(front[index]);
      state.frontSize = 0;
      frontTime[0] = time;
    }
    front[state.frontSize++] = model;
  }

  /** Both lists are ascending, so one pass leaves out the models that are about to be filed anew. */
  function fileUntakenFront(models: Int32Array, count: number): void {
    for (let index = 0, other = 0; index < state.frontSize; index++) {
      while (other < count && models[other] < front[index]) other++;
      if (other === count || models[other] !== front[index]) sets.add(front[index]);
    }
  }

  function peek(): number {
    const first = sets.first();
    return state.frontSize > 0 && (first < 0 || frontTime[0] < times[first]) ? front[0] : first;
  }

  function take(due: Int32Array): number {
    const first = sets.first();
    let count = 0;
    if (state.frontSize > 0 && (first < 0 || frontTime[0] <= times[first])) {
      count = state.frontSize;
      state.frontSize = 0;
      copyInts(front, 0, due, 0, count);
      if (first < 0 || frontTime[0] < times[first]) return count;
    }
    count = sets.takeFirst(due, count);
    sorter.sort(due, count);
    return count;
  }

  return { update, peek, take };
}
