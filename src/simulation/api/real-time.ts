import { UsageError } from '../../core/errors.js';
import type { RunController } from '../control/run-controller.js';
import { perform } from '../control/task.js';
import { checkNames, demand } from '../options/checks.js';
import { PROGRESS_INTERVAL_MS, readUntil, type Report, type RunOptions, type RunRequest } from './report.js';

/** The source of wall-clock time for a run in real time. */
export interface WallClock {
  /** The present time in milliseconds, from any origin. */
  nowMs(): number;
  /** Calls `callback` after a delay. Returns a function that cancels the call. */
  schedule(callback: () => void, delayMs: number): () => void;
}

/** The options of `Simulation.realTime`. */
export interface RealTimeOptions extends Pick<RunOptions, 'until' | 'stopWhen'> {
  /** Units of simulated time to a second. The default is 1. */
  readonly speed?: number;
  /** A clock to use in place of `performance.now` and `setTimeout`, such as that of a test. */
  readonly clock?: WallClock;
}

/** How long after their wall-clock time the instants with events began, in milliseconds. */
export interface Lateness {
  /** The lateness of the latest instant. */
  readonly latestMs: number;
  /** The mean lateness of all instants. */
  readonly meanMs: number;
  /** The greatest lateness of any instant. */
  readonly mostMs: number;
}

const SYSTEM_CLOCK: WallClock = {
  nowMs: () => performance.now(),
  schedule(callback, delayMs) {
    const timer = setTimeout(callback, delayMs);
    return () => clearTimeout(timer);
  },
};

/** A run that has fallen behind still lets other work have a turn this often. */
const LONGEST_TICK_MS = 50;

/**
 * Runs a simulation at the pace of the wall clock. `Simulation.realTime` makes one. Every event has a fixed wall-clock
 * time, counted from the start, so delays do not add up.
 */
export class RealTime {
  private readonly request: RunRequest;
  private readonly until: number;
  private readonly speed: number;
  private readonly clock: WallClock;
  private start: { readonly time: number; readonly atMs: number } | undefined = undefined;
  private readonly late = { latestMs: 0, totalMs: 0, mostMs: 0, instants: 0 };
  private stopped: Report['stopped'] = undefined;
  private wake: (() => void) | undefined = undefined;
  private readonly controller: RunController;

  /** @internal */
  constructor(controller: RunController, options: RealTimeOptions, requestFor: (options: RunOptions) => RunRequest) {
    checkNames('realTime()', options, ['speed', 'clock', 'until', 'stopWhen']);
    const { speed = 1, clock = SYSTEM_CLOCK, ...run } = options;
    demand(Number.isFinite(speed) && speed > 0, 'speed', 'a number > 0', speed);
    this.controller = controller;
    this.request = requestFor(run);
    this.until = readUntil(run, controller.now, controller.grid);
    this.speed = speed;
    this.clock = clock;
  }

  /** How far the run has been behind the wall clock. */
  get lateness(): Lateness {
    const { latestMs, totalMs, mostMs, instants } = this.late;
    return { latestMs, meanMs: instants === 0 ? 0 : totalMs / instants, mostMs };
  }

  /** Runs all that is due by now, for a host with a loop of its own. Returns false once the run is over. */
  tick(): boolean {
    const { controller, clock, until } = this;
    const startedMs = clock.nowMs();
    if (this.start === undefined) controller.stopRealTime = () => this.stop();
    this.start ??= { time: controller.now, atMs: startedMs };
    while (this.stopped === undefined) {
      const next = perform(controller.nextTime());
      if (next > until || this.wallTimeOf(next) > startedMs) {
        const isOver = this.wallTimeOf(until) <= startedMs;
        this.advance(isOver ? until : Math.min(this.timeAt(startedMs), until));
        return !isOver && this.stopped === undefined;
      }
      if (clock.nowMs() - startedMs > LONGEST_TICK_MS) return true;
      this.noteLateness(clock.nowMs() - this.wallTimeOf(next));
      this.advance(next);
    }
    return false;
  }

  /** Ticks on timers until the end or until `stop`, and resolves to the report. Passive models wait for interrupts. */
  async run(): Promise<Report & { readonly lateness: Lateness }> {
    const { controller, clock } = this;
    if (this.wake !== undefined) throw new UsageError('The simulation is running already');
    try {
      while (this.tick()) {
        const dueMs = this.wallTimeOf(Math.min(perform(controller.nextTime()), this.until));
        await new Promise<void>((resolve) => {
          // Waking now and then keeps the clock moving, and notices what was injected or changed meanwhile.
          const cancel = clock.schedule(resolve, Math.max(0, Math.min(dueMs - clock.nowMs(), PROGRESS_INTERVAL_MS)));
          this.wake = () => [cancel(), resolve()];
        });
      }
    } finally {
      this.wake = undefined;
    }
    const { stopped, lateness } = this;
    return { ...perform(controller.report()), ...(stopped && { stopped }), lateness };
  }

  /** Injects a message at the simulated time that the wall clock stands for now. */
  interrupt(path: string, input: string, value: unknown): void {
    const { controller } = this;
    perform(controller.inject(path, input, value, this.timeAt(this.clock.nowMs())));
    this.wake?.();
  }

  /** Ends the run, which then reports that it was paused. */
  stop(): void {
    this.stopped ??= 'pause';
    this.wake?.();
  }

  private advance(until: number): void {
    const { controller } = this;
    const stopped = perform(
      controller.advance({ ...this.request, until: Math.max(until, controller.now), isExact: true }),
    );
    this.stopped ??= stopped;
  }

  private noteLateness(lateMs: number): void {
    const { late } = this;
    late.latestMs = lateMs;
    late.totalMs += lateMs;
    late.mostMs = Math.max(late.mostMs, lateMs);
    late.instants++;
  }

  private wallTimeOf(time: number): number {
    const { time: firstTime = 0, atMs = 0 } = this.start ?? {};
    return atMs + (1000 * (time - firstTime)) / this.speed;
  }

  private timeAt(wallMs: number): number {
    const { start, controller } = this;
    return Math.max(controller.now, start === undefined ? 0 : start.time + ((wallMs - start.atMs) * this.speed) / 1000);
  }
}
