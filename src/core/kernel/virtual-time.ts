/** A time, and a step within that instant. Steps count from 1. It is changed in place, so that nothing is boxed. */
export class MutableVirtualTime {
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
