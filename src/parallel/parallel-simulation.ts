import { TimeGrid } from '../kernel/time-grid.js';
import type { SummaryText } from '../loading/summary-text.js';
import type { Atomic } from '../model/atomic.js';
import { ModelError } from '../model/errors.js';
import { createReport, PROGRESS_INTERVAL_MS, readUntil, type Progress, type RunOptions } from '../simulation/report.js';
import { refusalAfter } from '../simulation/simulation.js';
import { checkKind, type StateOf } from '../simulation/states.js';
import { Crew } from './crew.js';
import type { Host } from './host.js';
import { decodeFor, unpackState } from './packed-state.js';
import { planRun, type ParallelOptions, type Plan } from './plan.js';
import { reportOnWorkers, type ParallelReport } from './report.js';
import { Scout } from './scout.js';
import { CLOCK, LINE, TRANSITIONS } from './shared-memory.js';

type Choice = Pick<ParallelReport['parallel'], 'sync' | 'syncReason'>;

/** A model file running on several threads. It gives the same results as a `Simulation`. Calls are served in order. */
export class ParallelSimulation {
  /** @internal */
  file!: ReturnType<Host['describe']>;
  private readonly crew: Crew;
  private scout: Scout | undefined = undefined;
  private choice!: Choice;
  private readonly seconds = { setup: 0, simulate: 0 };
  private now = 0;
  private failure: unknown = undefined;
  private lastCall: Promise<unknown> = Promise.resolve();
  private readonly abort = (): void => void this.close();

  private constructor(
    private readonly plan: Plan,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.crew = new Crew(plan);
    signal?.addEventListener('abort', this.abort);
  }

  /** Starts the threads, each of which imports `file` and builds the model. */
  static async start(file: string | URL, options: ParallelOptions = {}): Promise<ParallelSimulation> {
    const startedMs = performance.now();
    const plan = planRun(file, options);
    options.signal?.throwIfAborted();
    const simulation = new ParallelSimulation(plan, options.signal);
    await simulation.fatal(async () => {
      [simulation.choice] = await Promise.all([simulation.choose(options.sync), simulation.crew.start()]);
      const [first, ...others] = await simulation.crew.all('describe');
      if (others.some(({ structure }) => structure !== first.structure)) {
        throw new ModelError(
          `${plan.path} built different models on different threads. Building must not use Math.random or the date`,
        );
      }
      simulation.file = first;
      await simulation.crew.all('prepare', simulation.choice.sync);
    });
    simulation.seconds.setup = (performance.now() - startedMs) / 1000;
    return simulation;
  }

  /** The clock. */
  get time(): number {
    return this.now;
  }

  /** Runs every event up to and including `until`. Call it again to continue. */
  run(options: RunOptions = {}): Promise<ParallelReport> {
    return this.inTurn(async () => {
      const [{ resolution }] = this.plan.options;
      const until = readUntil(options, this.now, resolution === undefined ? undefined : new TimeGrid(resolution));
      await this.advance(until, false, options.onProgress);
      if (until < Infinity) this.now = until;
      const parts = (await this.crew.all('report')).flat();
      const statistics = parts.map((part) => part.statistics);
      const parallel = reportOnWorkers({ threads: this.plan.threads, ...this.choice }, statistics);
      return { ...createReport(this.now, this.seconds, parts), parallel };
    });
  }

  /** Runs one step. Resolves to false if every model is passive. */
  step(): Promise<boolean> {
    return this.inTurn(() => this.advance(Infinity, true));
  }

  /** A plain copy of one model's state. The path is dotted, without the root's name. */
  stateOf(path: string): Promise<Record<string, unknown>> {
    return this.inTurn(async () => unpackState((await this.crew.all('stateOf', path)).flat()[0], path, this.plan.path));
  }

  /** Such copies of all instances of a definition, in order of creation. Workers know the definition by its name. */
  statesOf<Kind extends Atomic>(kind: Kind): Promise<StateOf<Kind>[]> {
    return this.inTurn(async () => {
      const packed = (await this.crew.all('statesOf', checkKind(kind).name)).flat();
      return (await Promise.all(
        packed.map((state) => unpackState(state, kind.name, this.plan.path)),
      )) as StateOf<Kind>[];
    });
  }

  /** What the model file's `summary` export makes of the run so far. */
  summary(): Promise<unknown> {
    return this.inTurn(async () => {
      const packed = await this.crew.first('packSummary', (await this.crew.all('packForeignRows')).flat(), this.now);
      if (typeof packed === 'string') throw new ModelError(`The summary cannot leave its worker: ${packed}`);
      return decodeFor(this.plan.path, packed);
    });
  }

  /** @internal */
  summaryText(): Promise<SummaryText> {
    return this.inTurn(async () =>
      this.crew.first('summaryText', (await this.crew.all('packForeignRows')).flat(), this.now),
    );
  }

  /** Ends the threads at once, also in the middle of a run. */
  async close(): Promise<void> {
    this.signal?.removeEventListener('abort', this.abort);
    await Promise.all([this.crew.dismiss(new Error('The simulation was closed')), this.scout?.dismiss()]);
  }

  private async choose(sync: ParallelOptions['sync']): Promise<Choice> {
    if (sync !== undefined) return { sync };
    if (this.plan.threads === 1) return { sync: 'lockstep', syncReason: 'one thread has nothing to gain by optimism' };
    return (this.scout = new Scout(this.plan)).judge();
  }

  private inTurn<Result>(action: () => Promise<Result>): Promise<Result> {
    const call = this.lastCall.then(() => {
      if (this.failure !== undefined) throw refusalAfter(this.failure);
      return action();
    });
    this.lastCall = call.catch(() => undefined);
    return call;
  }

  private async fatal<Result>(action: () => Promise<Result>): Promise<Result> {
    try {
      return await action();
    } catch (error) {
      this.failure = error;
      await this.close();
      throw error;
    }
  }

  private advance(until: number, oneStep: boolean, onProgress?: (progress: Progress) => void): Promise<boolean> {
    const { crew } = this;
    const startedMs = performance.now();
    const report = (): void => {
      try {
        onProgress?.(this.progress());
      } catch (error) {
        void crew.dismiss(error as Error);
      }
    };
    const timer = onProgress === undefined ? undefined : setInterval(report, PROGRESS_INTERVAL_MS);
    return this.fatal(async () => {
      const [stop] = await crew.all('advance', until, oneStep);
      if (stop === 'loop') await crew.first('throwLoop', (await crew.all('loopSuspects')).flat());
      return stop === 'stepped';
    }).finally(() => {
      clearInterval(timer);
      this.seconds.simulate += (performance.now() - startedMs) / 1000;
      this.now = Math.max(this.now, this.progress().time);
    });
  }

  private progress(): Progress {
    const { board } = this.plan.memory;
    let [time, transitions] = [0, 0];
    for (let line = 0; line < board.length; line += LINE) {
      time = Math.max(time, board[line + CLOCK]);
      transitions += board[line + TRANSITIONS];
    }
    return { time, transitions };
  }
}
