// The heapset of PythonPDEVS (Van Tendeloo, "Activity-aware DEVS simulation", 2014, section 4.2.3): a heap of the
// distinct event times, each with the set of models that are due then. Its cost grows with the number of times and not
// of models, so it is best when many models share few times.
//
// This version adds the front, an ascending list of those models of the latest update that share its earliest time.
// They are usually due next, and then never enter the heap. Every active model is either in the front or in one set.
import { copyInts, doubleRegister } from '../../../native-free/columns.js';
import { IdSorter } from '../../../native-free/id-sorter.js';
import type { EventQueue } from './scheduler.js';
import { TimeSets } from './time-sets.js';

/**
 * A long run of models is handled in pieces of this size, because V8 optimises a function sooner if it is called often.
 */
const PIECE = 2048;

/** Creates a heapset. It gives the due models in ascending order. */
export function createHeapset(times: Float64Array): EventQueue {
  const sets = new TimeSets(times);
  const sorter = new IdSorter(times.length);
  const front = new Int32Array(times.length);
  const frontTime = doubleRegister();
  const state = { frontSize: 0 };

  function update(models: Int32Array, count: number): void {
    if (state.frontSize > 0) moveFrontToSets(models, count);
    if (sets.size > 0) for (let index = 0; index < count; index++) sets.remove(models[index]);
    frontTime[0] = Infinity;
    state.frontSize = 0;
    for (let start = 0, end; start < count; start = end) {
      end = endOfRun(models, start, count);
      if (times[models[start]] < Infinity) insertRun(models, start, end);
    }
  }

  /** Returns the end of the run of consecutive items that have the same time as `models[start]`. */
  function endOfRun(models: Int32Array, start: number, count: number): number {
    const time = times[models[start]];
    const pieceEnd = start + PIECE;
    const end = (count < pieceEnd ? count : pieceEnd) | 0;
    let index = (start + 1) | 0;
    while (index < end && times[models[index]] === time) index++;
    return index;
  }

  /** Puts a run of models with one time into the front, or into a set if the front is earlier. */
  function insertRun(models: Int32Array, start: number, end: number): void {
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

  /** Moves a front that was not taken into the sets, except for the `models` that are about to be inserted again. */
  function moveFrontToSets(models: Int32Array, count: number): void {
    // Both lists are ascending, so one pass over them is enough.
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
