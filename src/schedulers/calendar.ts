import { lowestBit } from '../../native-free/id-sorter.js';
import { IndexedHeap } from '../../native-free/indexed-heap.js';
import { scheduleAll, type Scheduler } from './scheduler.js';

// Where a model is, if not in a bucket.
const NOWHERE = -1;
const IN_HEAP = -2;

/** Mostly empty buckets keep the branches predictable, and the bitmap makes skipping them cheap. */
const BUCKETS_PER_INSTANT = 4;
const BUCKETS_PER_MODEL = 16;
const FEWEST_BUCKETS = 1 << 9;
const MOST_BUCKETS = 1 << 22;
/** A bucket that still holds this many models after a take is moved to the heap, rather than searched again and again. */
const CROWD = 8;
const LAST_DAY = 1 << 29;
const FEWEST_STEPS_PER_REVIEW = 128;

/**
 * A calendar queue: a ring of unsorted buckets, one for each "day" of a window that moves with the clock. Whatever falls
 * outside the window, or crowds a bucket, waits in a heap, so no load costs more than a logarithm.
 */
export class Calendar implements Scheduler {
  private times!: Float64Array;
  private heap!: IndexedHeap;
  private places!: Int32Array;
  /** Doubly linked lists that end in the spare node `end`, so that linking needs no branch. */
  private next!: Int32Array;
  private previous!: Int32Array;
  private end = 0;
  private heads!: Int32Array;
  private occupied!: Int32Array;
  private inBuckets = 0;
  /** Day d starts at origin + d / daysPerUnit. Until the first review there is no scale, and all go to the heap. */
  private origin = NaN;
  private daysPerUnit = NaN;
  private today = 0;
  /** No bucket before this day holds a model. */
  private firstDay = 0;
  /** The answer of the last peek, or -1 after a change. */
  private first = -1;
  private now = NaN;
  private reviewedAt = NaN;
  private instants = 0;
  private workUntilReview = 0;

  start(times: Float64Array): void {
    this.times = times;
    this.heap = new IndexedHeap(times);
    this.places = new Int32Array(times.length).fill(NOWHERE);
    this.end = times.length;
    this.next = new Int32Array(times.length + 1);
    this.previous = new Int32Array(times.length + 1);
    this.origin = this.daysPerUnit = this.now = this.reviewedAt = NaN;
    this.instants = 0;
    this.workUntilReview = FEWEST_STEPS_PER_REVIEW;
    this.emptyBuckets(FEWEST_BUCKETS);
    scheduleAll(this, times);
  }

  update(models: Int32Array, count: number): void {
    this.first = -1;
    for (let index = 0; index < count; index++) {
      const model = models[index];
      if (this.places[model] !== NOWHERE) this.remove(model);
      if (this.times[model] < Infinity) this.insert(model);
    }
    if (this.workUntilReview < 0) this.review();
  }

  peek(): number {
    if (this.first >= 0) return this.first;
    const { times, next, end } = this;
    let first = this.heap.first();
    if (this.inBuckets > 0) {
      let earliest = this.heads[this.findFirstBucket()];
      for (let model = next[earliest]; model !== end; model = next[model]) {
        if (times[model] < times[earliest]) earliest = model;
      }
      if (first < 0 || times[earliest] < times[first]) first = earliest;
    }
    return (this.first = first);
  }

  take(due: Int32Array): number {
    const { times, next, end, first } = this;
    const time = times[first];
    this.first = -1;
    this.workUntilReview--;
    this.instants += +(time !== this.now);
    this.now = time;
    const bucket = this.places[first];
    if (bucket < 0) return this.takeTies(due);
    // The heap's first is strictly later, or peek would have chosen it.
    this.today = this.firstDay;
    if (next[this.heads[bucket]] !== end) return this.takeFromBucket(due, 0);
    this.heads[bucket] = end;
    this.occupied[bucket >> 5] &= ~(1 << bucket);
    this.places[first] = NOWHERE;
    this.inBuckets--;
    due[0] = first;
    return 1;
  }

  private takeTies(due: Int32Array): number {
    const { heap, times, now } = this;
    let count = 0;
    for (let model = heap.first(); model >= 0 && times[model] === now; model = heap.first()) {
      this.remove(model);
      due[count++] = model;
    }
    const day = (now - this.origin) * this.daysPerUnit;
    if (day >= LAST_DAY && this.inBuckets === 0) this.restartDays();
    else if (day > this.today) this.today = day | 0;
    if (this.inBuckets > 0) return this.takeFromBucket(due, count);
    this.firstDay = this.today;
    return count;
  }

  private takeFromBucket(due: Int32Array, count: number): number {
    const { times, next, end, heads, now } = this;
    const bucket = this.firstDay & (heads.length - 1);
    let left = 0;
    for (let model = heads[bucket]; model !== end; model = next[model]) {
      if (times[model] !== now) left++;
      else this.remove((due[count++] = model));
    }
    if (left < CROWD) return count;
    for (let model = heads[bucket]; model !== end; model = heads[bucket]) {
      this.remove(model);
      this.putInHeap(model);
    }
    return count;
  }

  private insert(model: number): void {
    const { heads } = this;
    const exactDay = (this.times[model] - this.origin) * this.daysPerUnit;
    if (!(exactDay >= this.today && exactDay < this.today + heads.length)) return this.putInHeap(model);
    const day = exactDay | 0;
    const bucket = day & (heads.length - 1);
    const head = heads[bucket];
    this.next[model] = head;
    this.previous[head] = model;
    heads[bucket] = model;
    this.occupied[bucket >> 5] |= 1 << bucket;
    this.places[model] = bucket;
    this.inBuckets++;
    if (day < this.firstDay) this.firstDay = day;
  }

  private putInHeap(model: number): void {
    this.heap.put(model);
    this.places[model] = IN_HEAP;
  }

  private remove(model: number): void {
    const bucket = this.places[model];
    this.places[model] = NOWHERE;
    if (bucket === IN_HEAP) return this.heap.remove(model);
    const after = this.next[model];
    const before = this.previous[model];
    this.inBuckets--;
    this.previous[after] = before;
    if (this.heads[bucket] !== model) this.next[before] = after;
    else if ((this.heads[bucket] = after) === this.end) this.occupied[bucket >> 5] &= ~(1 << bucket);
  }

  private findFirstBucket(): number {
    const { occupied } = this;
    const mask = this.heads.length - 1;
    let day = this.firstDay;
    let bits = occupied[(day & mask) >> 5] >> day;
    while (bits === 0) {
      day = (day | 31) + 1;
      bits = occupied[(day & mask) >> 5];
      this.workUntilReview--;
    }
    return (this.firstDay = day + lowestBit(bits)) & mask;
  }

  /** Fits the length of a day to the recent gap between events, and the window to the number of pending models. */
  private review(): void {
    const pending = this.inBuckets + this.heap.size;
    const wanted = (BUCKETS_PER_INSTANT * this.instants) / (this.now - this.reviewedAt);
    const buckets = Math.min(MOST_BUCKETS, Math.max(FEWEST_BUCKETS, 2 ** Math.round(Math.log2(BUCKETS_PER_MODEL * pending))));
    const measured = wanted > 0 && wanted < Infinity;
    const fits = isNear(wanted, this.daysPerUnit, 1.5) && isNear(buckets, this.heads.length, 2);
    if (measured || this.today >= LAST_DAY) this.workUntilReview = FEWEST_STEPS_PER_REVIEW + pending;
    else this.workUntilReview = FEWEST_STEPS_PER_REVIEW;
    this.reviewedAt = this.now;
    this.instants = 0;
    if (measured && !fits) this.rebuild(wanted, buckets);
    else if (this.today >= LAST_DAY) this.rebuild(this.daysPerUnit, buckets);
  }

  private rebuild(daysPerUnit: number, buckets: number): void {
    const pending = new Int32Array(this.inBuckets + this.heap.size);
    let count = this.heap.drain(pending, 0);
    for (const head of this.heads) {
      for (let model = head; model !== this.end; model = this.next[model]) pending[count++] = model;
    }
    this.emptyBuckets(buckets);
    this.restartDays();
    this.daysPerUnit = daysPerUnit;
    for (const model of pending) this.insert(model);
  }

  private emptyBuckets(count: number): void {
    this.heads = new Int32Array(count).fill(this.end);
    this.occupied = new Int32Array(count >> 5);
    this.inBuckets = this.today = this.firstDay = 0;
  }

  private restartDays(): void {
    this.origin = this.now;
    this.today = this.firstDay = 0;
  }
}

function isNear(value: number, other: number, factor: number): boolean {
  return value <= other * factor && other <= value * factor;
}
