// Times a random sample of transitions, since reading the clock costs more than a light transition does. Each sample
// stands for the whole gap before it, and the gaps adapt to how heavy the transitions are.
import { scramble } from '../../../../native-free/hash.js';

/** Transitions that take this long on average are all timed. Lighter ones get rarer samples, for a cost of about 1%. */
const HEAVY_MS = 0.02;
const LONGEST_GAP = 8192;
/** The gaps shrink by at most this factor at a time, since a pause of the thread looks like heavy transitions. */
const STEEPEST_FALL = 4;
/** This caps a sample that claims more than its whole gap took, which has most likely met the garbage collector. */
const MOST_WEIGHT_OF_AN_OUTLIER = 16;
/** The mean is taken over the wall clock, since samples alone would miss rare heavy transitions. */
const MS_PER_MEAN = 2;
const TRANSITIONS_PER_MEAN = 64;
/** For this many samples the mean does not wait for `MS_PER_MEAN`, so that a short run is not spent on samples. */
const FIRST_SAMPLES = 128;

let clockForAll: (() => number) | undefined;

/** Simulations that `action` makes and runs take no samples, but time every transition, on a clock in milliseconds. */
export function timingEveryTransition<Result>(clock: () => number, action: () => Result): Result {
  clockForAll = clock;
  try {
    return action();
  } finally {
    clockForAll = undefined;
  }
}

const wallClock = (): number => performance.now();

/** Times single transitions, with random gaps between them. */
export class Sampler {
  /** The number of transitions to skip before the next sample. The caller counts it down. */
  countdown = 0;
  /** The number of transitions that the present sample stands for. */
  weight = 1;
  private nextWeight = 1;
  private samples = 0;
  // These start as fractions only so that V8 stores them as doubles.
  private longestGap = 0.5;
  private startedMs = 0.5;
  private stoppedMs = 0.5;
  private firstMs = 0.5;
  private claimedMs = 0;
  private readonly now = clockForAll ?? wallClock;
  private readonly clockMs = clockOverheadMs(this.now);
  // These two cover the span since the mean was last taken.
  private transitions = 0;
  private meanTakenMs = 0.5;

  /** Draws the gap after the present sample. Call it when the countdown has run out. */
  drawGap(): void {
    if (this.now !== wallClock) return void (this.countdown = 0);
    this.transitions += this.weight = this.nextWeight;
    if (this.samples === 0) this.firstMs = this.meanTakenMs = performance.now();
    const spanMs = this.startedMs - this.meanTakenMs;
    if (this.transitions >= TRANSITIONS_PER_MEAN && spanMs > (this.samples > FIRST_SAMPLES ? MS_PER_MEAN : 0)) {
      // This is 1 for heavy transitions. The cube makes the gaps grow quickly as transitions get lighter.
      const wanted = ((HEAVY_MS * (this.transitions - this.weight)) / spanMs) ** 3;
      this.longestGap = Math.min(LONGEST_GAP, Math.max(wanted, this.longestGap / STEEPEST_FALL));
      this.transitions = this.weight;
      this.meanTakenMs = this.startedMs;
    }
    this.countdown = Math.floor((this.longestGap * (scramble(++this.samples) >>> 0)) / 2 ** 32);
    this.nextWeight = this.countdown + 1;
  }

  /** Starts again with short gaps. Call it when the load may have changed, which a long gap would hide. */
  restart(): void {
    this.countdown = this.samples = this.transitions = this.claimedMs = this.longestGap = 0;
    this.nextWeight = 1;
  }

  start(): void {
    this.startedMs = this.now();
  }

  /** Returns the seconds since `start`. */
  stop(): number {
    const nowMs = this.now();
    const ownMs = Math.max(0, nowMs - this.startedMs - this.clockMs);
    const gapMs = nowMs - this.stoppedMs;
    this.stoppedMs = nowMs;
    if (this.weight === 1) return ownMs / 1000;
    const tookMs = Math.min(ownMs, Math.max(gapMs, MOST_WEIGHT_OF_AN_OUTLIER * ownMs) / this.weight);
    // A light transition takes longer alone than among others. Together they must not claim more time than has passed.
    this.claimedMs += this.weight * tookMs;
    return (tookMs * Math.min(1, (nowMs - this.firstMs) / (this.claimedMs || 1))) / 1000;
  }
}

/** The least time between two readings of the clock. */
export function clockOverheadMs(now = wallClock): number {
  let least = Infinity;
  for (let round = 0; round < 200; round++) least = Math.min(least, -now() + now());
  return least;
}
