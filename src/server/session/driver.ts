import { availableParallelism } from 'node:os';
import type { Definition } from '../../core/modelling/definition.js';
import type { Params } from '../../core/modelling/port-list.js';
import { Hierarchy } from '../../core/structure/hierarchy.js';
import type { ModelNode } from '../../core/structure/model-node.js';
import { isDiagramFile } from '../../formats/diagrams/paths.js';
import { ModelFile } from '../../formats/loader/model-file.js';
import type { NatsOptions } from '../../nats/options.js';
import { ParallelSimulation } from '../../parallel.js';
import {
  addCounts,
  PROGRESS_INTERVAL_MS,
  totalTransitions,
  type Report,
  type RunRequest,
} from '../../simulation/api/report.js';
import { Simulation } from '../../simulation/api/simulation.js';
import { summaryText } from '../../files/writing/summary-text.js';
import { performAsync } from '../../simulation/control/task.js';
import {
  mergeSamples,
  type ColumnQuery,
  type StateQuery,
  type StateSample,
} from '../../simulation/observing/state-query.js';
import { PROTOCOLS } from '../../simulation/options/protocols.js';
import type { SimulationOptions } from '../../simulation/options/types.js';
import type { Answers, Clock, ModelDescription, Outcome } from '../shared/protocol.js';
import type { RunSpec } from '../shared/requests.js';
import { optionsForEngine } from '../shared/run-options.js';

/** Sets V8's flags to suit the run. They hold for the whole process, so the owner of the process supplies this. */
export interface Tuning {
  tuneForEventLoop(options: { savesValues: boolean }): void;
  tuneForThreads(count: number): void;
}

/**
 * Gives a session one asynchronous interface to a simulation, whether it runs on one core or on workers. Calls must not
 * overlap.
 */
export class SimulationDriver {
  readonly end: number;
  /**
   * The virtual times of speculating workers, read just before the latest slice was paused. Between slices nothing is
   * speculative, so every worker would seem to be at GVT.
   */
  clocksInFlight: { gvt: number; times: number[] } | undefined = undefined;
  private columnBuffer = new Float64Array(0);
  private readonly hierarchy: Hierarchy;
  private readonly stopWhen: RunRequest['stopWhen'];

  private constructor(
    readonly simulation: Simulation | ParallelSimulation,
    readonly file: ModelFile,
    readonly definition: Definition,
    spec: RunSpec,
    readonly diagrams: Answers['diagrams'],
  ) {
    this.end = spec.until ?? file.until ?? Infinity;
    this.hierarchy = new Hierarchy(definition);
    if (file.hasStopCondition) this.stopWhen = simulation instanceof Simulation ? file.stopConditions() : 'stopWhen';
  }

  /** Loads and builds the model, and sets up its simulation. */
  static async start(path: string, spec: RunSpec, tuning: Tuning, cluster?: NatsOptions): Promise<SimulationDriver> {
    const { workers = 1 } = spec;
    const params = Object.fromEntries(spec.params);
    const file = await ModelFile.load(path, params);
    const diagrams = isDiagramFile(path) ? await textsOfDiagrams(path) : [];
    const definition = file.build();
    for (const warning of file.warnings) console.warn(`warning: ${warning}`);
    tuning.tuneForThreads(Math.min(workers, availableParallelism()));
    const simulation =
      workers === 1
        ? new Simulation(definition, optionsForEngine(spec, 'one core') as SimulationOptions)
        : await ParallelSimulation.start(path, { ...optionsForEngine(spec, 'threads'), workers, params, cluster });
    return new SimulationDriver(simulation, file, definition, spec, diagrams);
  }

  get time(): number {
    return this.simulation.time;
  }

  /** The present structure. On one core it comes from the simulation, since a dynamic model changes it. */
  get root(): ModelNode {
    return this.simulation instanceof Simulation ? this.simulation.partition.network.root : this.hierarchy.top;
  }

  get isDynamic(): boolean {
    return this.hierarchy.isDynamic;
  }

  /** The simulation if it runs on workers, and otherwise undefined. */
  get parallel(): ParallelSimulation | undefined {
    return this.simulation instanceof Simulation ? undefined : this.simulation;
  }

  nextTime(): Promise<number> {
    return performAsync(this.simulation.controller.nextTime());
  }

  async transitions(): Promise<number> {
    return totalTransitions(addCounts((await this.simulation.pool.all.counts()).flat()));
  }

  async clock(): Promise<Clock> {
    return { time: this.time, next: await this.nextTime(), end: this.end, transitions: await this.transitions() };
  }

  /** Runs towards `until` for about a tenth of a second at most. Unlike `run`, it computes no digest at the end. */
  async runSlice(until: number, isExact: boolean): Promise<Report['stopped']> {
    const { controller } = this.simulation;
    const { parallel, stopWhen } = this;
    const pause = (): void => {
      if (parallel && PROTOCOLS[parallel.choice.sync].rollsBack) this.clocksInFlight ??= parallel.pool.clocks();
      controller.pause();
    };
    this.clocksInFlight = undefined;
    const timer = parallel && setTimeout(pause, PROGRESS_INTERVAL_MS);
    try {
      return await performAsync(controller.advance({ until, isExact, stopWhen, onProgress: pause }));
    } finally {
      clearTimeout(timer);
    }
  }

  async step(): Promise<boolean> {
    this.clocksInFlight = undefined;
    return this.simulation.step();
  }

  async sampleStates({ columns = [], states = [] }: Partial<StateQuery>): Promise<StateSample> {
    return mergeSamples(await this.simulation.pool.all.sampleStates({ columns, states }));
  }

  /**
   * Reads one field of many models. The next call may overwrite the result, since fresh memory would cost more than the
   * reading.
   */
  async readColumn(query: ColumnQuery): Promise<Float64Array> {
    const { length } = query.models;
    if (this.parallel === undefined && this.columnBuffer.length < length) {
      this.columnBuffer = new Float64Array(length);
    }
    const into = this.parallel === undefined ? this.columnBuffer.subarray(0, length) : undefined;
    return (await this.sampleStates({ columns: [{ ...query, into }] })).columns[0];
  }

  async outcome(): Promise<Outcome> {
    const { simulation, file } = this;
    const params = plainParams(file.params);
    const report = await performAsync(this.simulation.controller.report());
    if (simulation instanceof Simulation) return { params, report, summary: summaryText(file.summarize(simulation)) };
    return {
      params,
      report: await simulation.complete(report, { sync: simulation.choice.sync }),
      summary: await simulation.summaryText(),
    };
  }
}

async function textsOfDiagrams(path: string): Promise<Answers['diagrams']> {
  const { DiagramSet } = await import('../../formats/loader/diagrams/diagram-set.js');
  return [...new DiagramSet(path).texts];
}

/** Keeps the parameters that a form can show. */
export function plainParams(params: Params): ModelDescription['params'] {
  return Object.entries(params).filter((entry): entry is [string, number | boolean | string] =>
    ['number', 'boolean', 'string'].includes(typeof entry[1]),
  );
}
