// The sorted list of PythonPDEVS (Van Tendeloo, "Activity-aware DEVS simulation", 2014, section 4.2.3), holding only
// the active models. The list always descends by time and then by model, so the due models leave from its end in
// ascending order. A few changes are inserted one by one, and many are sorted and merged in.
import type { EventQueue } from './scheduler.js';

/** Up to this many changes, shifting the list for each is faster than one merge. */
const FEW_CHANGES = 8;

/** One sorted list of the active models. It is best when few models are active. */
export class SortedList implements EventQueue {
  /** The time under which each model stands in the list, or Infinity. */
  private readonly listedTimes: Float64Array;
  private readonly list: Int32Array;
  private readonly batch: Int32Array;
  private size = 0;
  private readonly compare = (first: number, second: number): number =>
    this.listedTimes[first] - this.listedTimes[second] || first - second;

  constructor(private readonly times: Float64Array) {
    this.listedTimes = new Float64Array(times.length).fill(Infinity);
    this.list = new Int32Array(times.length);
    this.batch = new Int32Array(times.length);
  }

  update(models: Int32Array, count: number): void {
    if (count > FEW_CHANGES) this.merge(models, count);
    else for (let index = 0; index < count; index++) this.move(models[index]);
  }

  peek(): number {
    return this.size === 0 ? -1 : this.list[this.size - 1];
  }

  take(due: Int32Array): number {
    const { list, listedTimes } = this;
    const time = listedTimes[list[this.size - 1]];
    let count = 0;
    while (this.size > 0 && listedTimes[list[this.size - 1]] === time) {
      const model = list[--this.size];
      listedTimes[model] = Infinity;
      due[count++] = model;
    }
    return count;
  }

  private move(model: number): void {
    const { list, listedTimes } = this;
    if (listedTimes[model] < Infinity) {
      const place = this.placeOf(model);
      list.copyWithin(place, place + 1, this.size--);
    }
    listedTimes[model] = this.times[model];
    if (listedTimes[model] < Infinity) {
      const place = this.placeOf(model);
      list.copyWithin(place + 1, place, this.size++);
      list[place] = model;
    }
  }

  /** Finds where a model stands or belongs, by binary search. */
  private placeOf(model: number): number {
    let low = 0;
    for (let high = this.size; low < high;) {
      const middle = (low + high) >> 1;
      if (this.isLater(this.list[middle], model)) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private merge(models: Int32Array, count: number): void {
    const { list, listedTimes, batch, times } = this;
    for (let index = 0; index < count; index++) listedTimes[models[index]] = Infinity;
    let kept = 0;
    for (let place = 0; place < this.size; place++) if (listedTimes[list[place]] < Infinity) list[kept++] = list[place];

    let added = 0;
    let sorted = true;
    for (let index = 0; index < count; index++) {
      const model = models[index];
      if ((listedTimes[model] = times[model]) === Infinity) continue;
      if (added > 0 && this.isLater(batch[added - 1], model)) sorted = false;
      batch[added++] = model;
    }
    if (!sorted) batch.subarray(0, added).sort(this.compare);

    this.size = kept + added;
    for (let place = this.size - 1, next = 0; next < added; place--) {
      list[place] = kept > 0 && this.isLater(batch[next], list[kept - 1]) ? list[--kept] : batch[next++];
    }
  }

  private isLater(model: number, other: number): boolean {
    const { listedTimes } = this;
    return listedTimes[model] > listedTimes[other] || (listedTimes[model] === listedTimes[other] && model > other);
  }
}
