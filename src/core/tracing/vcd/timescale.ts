import { show, UsageError } from '../../errors.js';

/** How many of each unit make a second. */
const UNITS = new Map(Object.entries({ s: 1, ms: 1e3, us: 1e6, ns: 1e9, ps: 1e12, fs: 1e15 }));
/** Viewers keep a time in 64 bits, so a later one would wrap round. */
const TICK_LIMIT = Number(1n << 64n);
/** Times that differ by less than this share differ only by the rounding of sums, so no finer tick would help. */
const NOISE = 1e-12;
/** Rounding is worth a warning if it moves an instant by more than this share of the time since the one before. */
const LARGEST_SHIFT = 0.1;

/** The length of a tick in a Value Change Dump, where a unit of simulated time is a second. */
export class Timescale {
  /** The timescale as text, such as `100ms`. */
  readonly name: string;
  readonly declaration: string;
  private readonly size: number;
  private readonly unitsPerSecond: number;

  constructor(text = '1us') {
    const [, size, unit] = /^(1|10|100) ?([munpf]?s)$/.exec(text) ?? [];
    if (size === undefined) {
      throw new UsageError(`timescale must be 1, 10 or 100 of ${[...UNITS.keys()].join(', ')}, not ${show(text)}`);
    }
    this.name = size + unit;
    this.declaration = `$timescale ${size} ${unit} $end\n`;
    this.size = Number(size);
    this.unitsPerSecond = UNITS.get(unit) as number;
  }

  /** Returns the nearest tick. Throws for a time that is too late for 64 bits. */
  tickOf(time: number): number {
    const overflow = this.describeOverflow(time);
    if (overflow !== undefined) throw new UsageError(overflow);
    return Math.round(this.ticksIn(time));
  }

  /** Says why a time is too late, if it is. */
  describeOverflow(time: number): string | undefined {
    if (this.ticksIn(time) < TICK_LIMIT) return undefined;
    const end = Number((TICK_LIMIT / this.ticksIn(1)).toPrecision(6));
    return `A VCD trace with the timescale ${this.name} ends at about time ${end}, so it cannot hold time ${time}. Give a coarser timescale`;
  }

  /** Says how rounding to ticks distorts the gap between two consecutive instants, if that matters. */
  describeLoss(before: number, time: number): string | undefined {
    if (time - before <= NOISE * time) return undefined;
    const tick = this.tickOf(time);
    const opening = `A VCD trace with the timescale ${this.name} shows`;
    if (tick === this.tickOf(before)) {
      return `${opening} the times ${before} and ${time} as one. Give a finer timescale`;
    }
    if (Math.abs(tick - this.ticksIn(time)) <= LARGEST_SHIFT * this.ticksIn(time - before)) return undefined;
    return `${opening} time ${time} as ${(tick * this.size) / this.unitsPerSecond}. Give a finer timescale`;
  }

  private ticksIn(time: number): number {
    return (time * this.unitsPerSecond) / this.size;
  }
}
