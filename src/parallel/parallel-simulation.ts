import { availableParallelism } from 'node:os';
import { TimeGrid } from '../kernel/time-grid.js';
import { locateFile } from '../loading/import-file.js';
import { locatePlugIns, type PortableOptions } from '../loading/plug-ins.js';
import type { SummaryText } from '../loading/summary-text.js';
import type { Atomic } from '../model/atomic.js';
import { ModelError, UsageError } from '../model/errors.js';
import { findUnknownOption, isRecord } from '../model/names.js';
import { demand, OPTION_NAMES } from '../simulation/options.js';
import {
  createReport,
  PROGRESS_INTERVAL_MS,
  readUntil,
  type Progress,
  type Report,
  type RunOptions,
} from '../simulation/report.js';
import { refusalAfter } from '../simulation/simulation.js';
import { checkKind, type StateOf } from '../simulation/states.js';
import { Crew } from './crew.js';
import type { Host, Plan } from './host.js';
import { decodeFor, unpackState } from './packed-state.js';
import { CLOCK, createSharedMemory, LINE, TRANSITIONS } from './shared-memory.js';

const MOST_WORKERS = 64;

export interface ParallelOptions extends PortableOptions {
  /** The number of parts that the models are split into, each with its own scheduler. The default is one per core. */
  readonly workers?: number;
  /** Workers share threads if there are fewer. The default is one per worker, but no more than there are cores. */
  readonly threads?: number;
  readonly sync?: 'lockstep';
  /** For the model file. */
  readonly params?: Readonly<Record<string, unknown>>;
  /** Aborting it closes the simulation, at any stage. */
  readonly signal?: AbortSignal;
}

export interface ParallelReport extends Report {
  readonly parallel: {
    readonly workers: number;
    readonly threads: number;
    readonly sync: string;
    readonly rollbacks: number;
    readonly memoHits: number;
    readonly relocations: number;
  };
}

/** A model file running on several threads. It gives the same results as a `Simulation`. Calls are served in order. */
export class ParallelSimulation {
  /** @internal */
  file!: ReturnType<Host['describe']>;
  private readonly crew: Crew;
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
      await simulation.crew.start();
      const [first, ...others] = await simulation.crew.all('describe');
      if (others.some(({ structure }) => structure !== first.structure)) {
        throw new ModelError(
          `${plan.path} built different models on different threads. Building must not use Math.random or the date`,
        );
      }
      simulation.file = first;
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
      const { workers, threads } = this.plan;
      const { resolution } = this.plan.options;
      const until = readUntil(options, this.now, resolution === undefined ? undefined : new TimeGrid(resolution));
      await this.advance(until, false, options.onProgress);
      if (until < Infinity) this.now = until;
      const parallel = { workers, threads, sync: 'lockstep', rollbacks: 0, memoHits: 0, relocations: 0 };
      return { ...createReport(this.now, this.seconds, (await this.crew.all('report')).flat()), parallel };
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
    await this.crew.dismiss(new Error('The simulation was closed'));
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
      return stop === 'budget';
    }).finally(() => {
      clearInterval(timer);
      this.seconds.simulate += (performance.now() - startedMs) / 1000;
      this.now = Math.max(this.now, this.progress().time);
    });
  }

  private progress(): Progress {
    const { board } = this.plan.memory;
    let transitions = 0;
    for (let line = 0; line < board.length; line += LINE) transitions += board[line + TRANSITIONS];
    return { time: board[CLOCK], transitions };
  }
}

function planRun(file: string | URL, options: ParallelOptions): Plan {
  const mistake = findUnknownOption(options, [...OPTION_NAMES, 'workers', 'threads', 'sync', 'params', 'signal']);
  if (mistake !== undefined) throw new UsageError(`Options: ${mistake}`);
  const cores = Math.min(availableParallelism(), MOST_WORKERS);
  const {
    workers = cores,
    threads = Math.min(workers, cores),
    sync = 'lockstep',
    params = {},
    signal,
    ...rest
  } = options;
  const isCount = (value: number, most: number): boolean => Number.isInteger(value) && value >= 1 && value <= most;
  demand(isCount(workers, MOST_WORKERS), 'workers', `a whole number from 1 to ${MOST_WORKERS}`, workers);
  demand(isCount(threads, workers), 'threads', `a whole number from 1 to the number of workers, ${workers}`, threads);
  demand((sync as string) === 'lockstep', 'sync', '"lockstep", the only protocol so far', sync);
  demand(isRecord(params), 'params', 'an object', params);
  demand(signal === undefined || signal instanceof AbortSignal, 'signal', 'an AbortSignal', signal);
  return {
    path: locateFile(file, 'model'),
    params,
    options: locatePlugIns(rest),
    workers,
    threads,
    memory: createSharedMemory(workers, threads),
  };
}
