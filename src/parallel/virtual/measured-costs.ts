import { clockOverheadMs } from '../../core/kernel/activity/sampler.js';
import type { Sync } from '../../simulation/options/protocols.js';
import type { Segment } from '../../simulation/partition/protocol.js';
import type { StepTimer } from '../sync/worker-protocol.js';
import type { CostModel } from './cost-model.js';

/** The delays that a virtual cluster cannot measure by running the workers. */
export interface Latencies {
  /** From one worker to another. */
  readonly latencyMs: number;
  /** The round trip of a call from the controlling thread to a worker. `speedup --json` prints it under this name. */
  readonly errandMs: number;
  /** The `roundMs` of the transports. The default is 0. */
  readonly roundMs?: number;
}

/** A pause for relocation ends a segment, and then takes, reviews, packs and receives. */
const CALLS_PER_PAUSE = 5;
const SAMPLES_PER_LIMIT = 256;
const USUAL_SHARE = 0.95;
const LIMIT_OVER_USUAL = 4;

/** Lets a virtual cluster predict a speedup: each piece of work costs its worker the real time that it takes here. */
export class MeasuredCosts implements CostModel, StepTimer {
  /** A real time, after which every segment ends at once. */
  deadlineMs = Infinity;
  private clockMs = 0;
  /** The excess of turns that took far longer than most. It is likely garbage collection, so all workers share it. */
  private excessMs = 0;
  private limitMs = Infinity;
  private readonly samplesMs: number[] = [];
  private readonly readingMs = clockOverheadMs();
  /** The real time at which the present turn began, or the latest segment ended. */
  private markMs = NaN;
  // For lockstep: how long each worker has been busy since the last barrier, and whose turn it is.
  private readonly busyMs: Float64Array;
  private worker = 0;
  private segmentEndMs = Infinity;

  constructor(
    readonly sync: Sync,
    private readonly workers: number,
    private readonly links: Latencies,
  ) {
    this.busyMs = new Float64Array(workers);
  }

  get roundMs(): number {
    return this.links.roundMs ?? 0;
  }

  /** The predicted time up to the end of the latest segment. */
  get seconds(): number {
    return (this.clockMs + this.excessMs / this.workers) / 1000;
  }

  /** The predicted time between two segments. The work that is done then is shared by all workers. */
  now(): number {
    return this.clockMs + ((performance.now() - this.markMs) / this.workers || 0);
  }

  beginSegment(): number {
    return (this.clockMs = this.clockMs === 0 ? 0 : this.now() + CALLS_PER_PAUSE * this.links.errandMs);
  }

  endSegment(nowMs: number): void {
    this.clockMs = nowMs;
    this.markMs = performance.now();
  }

  endsSegment(): boolean {
    return this.markMs >= this.deadlineMs;
  }

  beginTurn(): void {
    this.markMs = performance.now();
  }

  soFarMs(): number {
    return Math.min(this.limitMs, performance.now() - this.markMs);
  }

  endTurn(_worker: number, executed: number): number {
    return this.trim(performance.now() - this.markMs, executed > 0);
  }

  delayMs(from: number, to: number): number {
    return from === to ? 0 : this.links.latencyMs;
  }

  beginSteps({ sliceMs }: Segment): () => boolean {
    this.segmentEndMs = this.beginSegment() + sliceMs;
    this.beginTurn();
    return () => this.clockMs >= this.segmentEndMs || this.endsSegment();
  }

  turnTo(worker: number): void {
    const nowMs = performance.now();
    this.busyMs[this.worker] += Math.max(0, nowMs - this.markMs - this.readingMs);
    [this.worker, this.markMs] = [worker, nowMs];
  }

  /** The barrier's counter passes through the cache of each worker in turn. */
  synchronize(): void {
    const { busyMs, workers } = this;
    this.turnTo(0);
    this.clockMs += this.trim(Math.max(...busyMs), true) + (workers > 1 ? workers * this.links.latencyMs : 0);
    busyMs.fill(0);
    this.beginTurn();
  }

  private trim(tookMs: number, isTypical: boolean): number {
    const { samplesMs } = this;
    if (isTypical && samplesMs.push(tookMs) === SAMPLES_PER_LIMIT) {
      this.limitMs =
        LIMIT_OVER_USUAL * Float64Array.from(samplesMs.splice(0)).sort()[Math.floor(USUAL_SHARE * SAMPLES_PER_LIMIT)];
    }
    this.excessMs += Math.max(0, tookMs - this.limitMs);
    return Math.min(tookMs, this.limitMs);
  }
}
