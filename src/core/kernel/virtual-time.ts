/**
 * A point in a run: a simulated time, and the number of a step within that instant. Zero-time transitions give one
 * instant many steps, so the time alone would not order them. Steps count from 1, and step 0 is before the first.
 */
export interface VirtualTime {
  readonly time: number;
  readonly step: number;
}

export function isBefore(one: VirtualTime, other: VirtualTime): boolean {
  return one.time < other.time || (one.time === other.time && one.step < other.step);
}

/** A virtual time for the hot path. It is changed in place, so that nothing is allocated. It starts at infinity. */
export class MutableVirtualTime implements VirtualTime {
  time = Infinity;
  step = 0;

  set(time: number, step: number): this {
    this.time = time;
    this.step = step;
    return this;
  }

  copyFrom(other: MutableVirtualTime): this {
    this.time = other.time;
    this.step = other.step;
    return this;
  }

  isBefore(other: MutableVirtualTime): boolean {
    return this.time < other.time || (this.time === other.time && this.step < other.step);
  }

  equals(other: MutableVirtualTime): boolean {
    return this.time === other.time && this.step === other.step;
  }

  lowerTo(other: MutableVirtualTime): this {
    return other.isBefore(this) ? this.copyFrom(other) : this;
  }
}

export const END_OF_TIME: Readonly<MutableVirtualTime> = new MutableVirtualTime();
