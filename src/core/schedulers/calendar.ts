// A calendar queue, after Brown, "Calendar queues: a fast O(1) priority queue implementation for the simulation event
// set problem" (CACM, 1988). Time is cut into days of equal length, and a ring of buckets has one bucket for each day.
// If a day is about as long as the gap between events, inserting and removing take constant time. The length of a day
// and the number of buckets are tuned during the run.
//
// It differs from Brown's in two ways. Buckets are unsorted. And the ring covers only one year, a window that moves
// with the clock, so a bucket never holds models of different days. A model that falls outside the window, or whose
// bucket is overfull, waits in a heap, so no load costs more than logarithmic time. Every active model is in one bucket
// or in the heap.
import { IdSorter, lowestBit } from '../../../native-free/id-sorter.js';
import { IndexedHeap } from '../../../native-free/indexed-heap.js';
import type { EventQueue } from './scheduler.js';

// These are the values of `places` for a model that is not in a bucket.
const NOWHERE = -1;
const IN_HEAP = -2;

/** Most buckets are left empty. That keeps the branches predictable, and a bitmap makes skipping them cheap. */
const DAYS_PER_INSTANT = 4;
const BUCKETS_PER_MODEL = 12;
/** A bucket that still holds this many models after a take is moved to the heap, and not searched again and again. */
const OVERFULL = 8;
/** Days are counted from 0 again after this one, so that they stay small integers. */
const LAST_DAY = 1 << 29;
const STEPS_PER_TUNING = 128;

/** Creates a calendar queue. It gives the due models in ascending order. */
export function createCalendar(times: Float64Array): EventQueue {
  const heap = new IndexedHeap(times);
  const sorter = new IdSorter(times.length);
  // The buckets are doubly linked lists that end in a sentinel node, so that linking needs no branch.
  const end = times.length;
  const next = new Int32Array(end + 1);
  const previous = new Int32Array(end + 1);
  /** For each model, this is its bucket, `IN_HEAP` or `NOWHERE`. */
  const places = new Int32Array(end + 1).fill(NOWHERE);
  const heads = new Int32Array(bucketsFor(end));
  /** Has a bit for each bucket that is not empty. */
  const occupied = new Int32Array(heads.length >> 5);
  const window = {
    /** Day d starts at origin + d / daysPerUnit. Both are NaN until the first tuning, so all models go to the heap. */
    origin: NaN,
    daysPerUnit: NaN,
    /** The number of buckets in use, minus one. */
    mask: -1,
    /** The first day of the window. */
    today: 0,
    /** No bucket before this day holds a model. */
    firstDay: 0,
    /** The number of models in the buckets. */
    population: 0,
    /** The answer of the last peek. */
    first: -1,
  };
  /** The time of the latest take, and the number of distinct times that were taken since the last tuning. */
  const pace = { now: NaN, tunedAt: NaN, instants: 0, workUntilTuning: STEPS_PER_TUNING };

  function update(models: Int32Array, count: number): void {
    for (let index = 0; index < count; index++) {
      const model = models[index];
      if (places[model] !== NOWHERE) remove(model);
      if (times[model] < Infinity) insert(model);
    }
    if (--pace.workUntilTuning < 0) tune();
  }

  function insert(model: number): void {
    const exactDay = (times[model] - window.origin) * window.daysPerUnit;
    if (!(exactDay >= window.today && exactDay < window.today + window.mask)) return putInHeap(model);
    const day = exactDay | 0;
    const bucket = day & window.mask;
    const head = heads[bucket];
    next[model] = head;
    previous[head] = model;
    heads[bucket] = model;
    occupied[bucket >> 5] |= 1 << bucket;
    places[model] = bucket;
    window.population++;
    if (day < window.firstDay) window.firstDay = day;
  }

  function putInHeap(model: number): void {
    heap.put(model);
    places[model] = IN_HEAP;
  }

  function remove(model: number): void {
    const bucket = places[model];
    places[model] = NOWHERE;
    if (bucket === IN_HEAP) return heap.remove(model);
    const after = next[model];
    window.population--;
    previous[after] = previous[model];
    if (heads[bucket] !== model) next[previous[model]] = after;
    else if ((heads[bucket] = after) === end) occupied[bucket >> 5] &= ~(1 << bucket);
  }

  function peek(): number {
    const firstInHeap = heap.first();
    if (window.population === 0) return (window.first = firstInHeap);
    const { mask } = window;
    let day = window.firstDay;
    let bits = occupied[(day & mask) >> 5] >> day;
    while (bits === 0) {
      day = ((day | 31) + 1) | 0;
      bits = occupied[(day & mask) >> 5];
      pace.workUntilTuning--;
    }
    day = window.firstDay = (day + lowestBit(bits)) | 0;
    let first = heads[day & mask];
    for (let model = next[first]; model !== end; model = next[model]) if (times[model] < times[first]) first = model;
    return (window.first = firstInHeap >= 0 && times[firstInHeap] <= times[first] ? firstInHeap : first);
  }

  function take(due: Int32Array): number {
    const { first } = window;
    pace.instants += +(times[first] !== pace.now);
    pace.now = times[first];
    const bucket = places[first];
    if (bucket === IN_HEAP) return takeFromBucket(due, takeFromHeap(due));
    window.today = window.firstDay;
    if (next[heads[bucket]] !== end) return takeFromBucket(due, 0);
    heads[bucket] = end;
    occupied[bucket >> 5] &= ~(1 << bucket);
    places[first] = NOWHERE;
    window.population--;
    due[0] = first;
    return 1;
  }

  function takeFromHeap(due: Int32Array): number {
    let count = 0;
    for (let model = heap.first(); model >= 0 && times[model] === pace.now; model = heap.first()) {
      remove((due[count++] = model));
    }
    // The window may move up to this time, which is no later than the first occupied bucket.
    const day = (pace.now - window.origin) * window.daysPerUnit;
    if (window.population === 0) restartDays();
    else if (day > window.today) window.today = day | 0;
    return count;
  }

  /** Adds the due models of the first bucket to the `taken` that are in `due` already, and returns the total. */
  function takeFromBucket(due: Int32Array, taken: number): number {
    const bucket = window.firstDay & window.mask;
    let count = taken;
    let left = 0;
    for (let model = window.population === 0 ? end : heads[bucket]; model !== end; model = next[model]) {
      if (times[model] === pace.now) remove((due[count++] = model));
      else left++;
    }
    for (let model = heads[bucket]; left >= OVERFULL && model !== end; model = heads[bucket]) {
      remove(model);
      putInHeap(model);
    }
    if (count > 1) sorter.sort(due, count);
    return count;
  }

  /** Fits the length of a day to the recent gap between events, and the window to the number of pending models. */
  function tune(): void {
    // After a rollback the latest event lies before the window, and says nothing about the rate of events.
    if ((pace.now - window.origin) * window.daysPerUnit < window.today) return void (pace.workUntilTuning = OVERFULL);
    const pending = window.population + heap.size;
    const buckets = bucketsFor(pending);
    const wanted = (DAYS_PER_INSTANT * pace.instants) / (pace.now - pace.tunedAt);
    const measured = wanted > 0 && wanted < Infinity;
    pace.workUntilTuning = STEPS_PER_TUNING + (measured ? pending : 0);
    pace.tunedAt = pace.now;
    pace.instants = 0;
    const fits = isNear(wanted, window.daysPerUnit, 1.3) && buckets <= window.mask + 1 && 4 * buckets > window.mask;
    if (measured && !fits) rebuild(wanted, buckets);
    else if (window.today >= LAST_DAY) rebuild(window.daysPerUnit, buckets);
  }

  function rebuild(daysPerUnit: number, buckets: number): void {
    const pending = new Int32Array(window.population + heap.size);
    let count = heap.drain(pending, 0);
    for (let word = 0; count < pending.length; word++) {
      for (let bits = occupied[word]; bits !== 0; bits &= (bits - 1) | 0) {
        const bucket = (word << 5) + lowestBit(bits);
        for (let model = heads[bucket]; model !== end; model = next[model]) pending[count++] = model;
      }
    }
    heads.fill(end, 0, buckets);
    occupied.fill(0, 0, buckets >> 5);
    restartDays();
    window.daysPerUnit = daysPerUnit;
    window.mask = buckets - 1;
    window.population = 0;
    for (let index = 0; index < pending.length; index++) insert(pending[index]);
  }

  function restartDays(): void {
    window.origin = pace.now;
    window.today = window.firstDay = 0;
  }

  return { update, peek, take };
}

/** Returns the number of buckets for so many models: a power of two, from 2^9 to 2^22. */
function bucketsFor(models: number): number {
  return 1 << Math.min(22, Math.max(9, Math.ceil(Math.log2(BUCKETS_PER_MODEL * models))));
}

function isNear(value: number, other: number, factor: number): boolean {
  return value <= other * factor && other <= value * factor;
}
