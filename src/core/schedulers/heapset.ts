import { copyInts, doubleRegister } from '../../../native-free/columns.js';
import { IdSorter } from '../../../native-free/id-sorter.js';
import type { EventQueue } from './scheduler.js';
import { TimeSets } from './time-sets.js';

const PIECE = 2048;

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
    frontTime[0] = Infinity;
    state.frontSize = 0;
    for (let start = 0, end; start < count; start = end) {
      end = endOfRun(models, start, count);
      if (times[models[start]] < Infinity) fileRun(models, start, end);
    }
  }

  /** Where the models that share the time of the first one end. Long runs come in pieces, for V8 to optimize this soon. */
  function endOfRun(models: Int32Array, start: number, count: number): number {
    const time = times[models[start]];
    const pieceEnd = start + PIECE;
    const end = (count < pieceEnd ? count : pieceEnd) | 0;
    let index = (start + 1) | 0;
    while (index < end && times[models[index]] === time) index++;
    return index;
  }

  function fileRun(models: Int32Array, start: number, end: number): void {
    const time = times[models[start]];
    if (time > frontTime[0]) {
      for (let index = start; index < end; index++) sets.add(models[index]);
      return;
    }
    if (time < frontTime[0]) {
      for (let index = 0; index < state.frontSize; index++) sets.add(front[index]);
      state.frontSize = 0;
      frontTime[0] = time;
    }
    copyInts(models, start, front, state.frontSize, end - start);
    state.frontSize += end - start;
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
