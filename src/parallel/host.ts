import { breakBarrier } from '../../native-free/barrier.js';
import { range } from '../../native-free/columns.js';
import { digestOf } from '../kernel/digest.js';
import { ModelFault } from '../kernel/generated/runtime.js';
import { Kernel } from '../kernel/kernel.js';
import { Network } from '../kernel/network.js';
import { ZeroTimeLoop } from '../kernel/zero-time-guard.js';
import { ModelFile } from '../loading/model-file.js';
import { loadPlugIns, type PortableOptions } from '../loading/plug-ins.js';
import { summaryText, type SummaryText } from '../loading/summary-text.js';
import { ModelError, show } from '../model/errors.js';
import type { Params } from '../model/port-list.js';
import { readOptions, type Settings } from '../simulation/options.js';
import type { ReportPart } from '../simulation/report.js';
import { KernelStates, readState } from '../simulation/states.js';
import { Blocks } from './allocation.js';
import { Border } from './border.js';
import { Lockstep, type Stop, type Worker } from './lockstep.js';
import { packState, type PackedState } from './packed-state.js';
import { packRows, packValue, unpackRows, type PackedRows, type PackedValue } from './row-transfer.js';
import type { SharedMemory } from './shared-memory.js';

/** Between slices V8 can swap in code that it has optimized, and they keep the step count a small integer. */
const STEPS_PER_SLICE = 1 << 12;

export interface Plan {
  readonly path: string;
  readonly params: Params;
  readonly options: PortableOptions;
  readonly workers: number;
  readonly threads: number;
  readonly memory: SharedMemory;
}

/** A model's failure, with what is needed to choose between those of several threads. */
export class RankedFailure extends Error {
  constructor(
    override readonly cause: ModelError,
    readonly rank: number,
  ) {
    super(cause.message);
  }
}

/** All that one thread holds of a parallel run. Every thread builds the whole structure, and runs its workers' share. */
export class Host {
  private readonly workers: readonly Worker[];
  private readonly lockstep: Lockstep;
  private readonly hasOwnScheduler: boolean;

  private constructor(
    private readonly plan: Plan,
    thread: number,
    private readonly file: ModelFile,
    settings: Settings,
  ) {
    const network = new Network(file.build(), settings.copy);
    const blocks = new Blocks(network.modelCount, plan.workers);
    const shares = new Blocks(plan.workers, plan.threads);
    this.workers = Array.from(range(shares.firstOf(thread), shares.firstOf(thread + 1)), (worker) => {
      const border = new Border(network, blocks, worker, plan.memory.rings);
      return {
        border,
        kernel: new Kernel(network, range(blocks.firstOf(worker), blocks.firstOf(worker + 1)), settings, border),
      };
    });
    this.lockstep = new Lockstep(this.workers, plan.memory, thread);
    this.hasOwnScheduler = settings.hasOwnScheduler;
    this.forEachKernel((kernel) => kernel.stepper.initialize(kernel.models));
  }

  static async start(plan: Plan, thread: number): Promise<Host> {
    const file = await ModelFile.load(plan.path, plan.params);
    return new Host(plan, thread, file, readOptions(await loadPlugIns(plan.options)));
  }

  describe(): Pick<ModelFile, 'params' | 'until' | 'warnings'> & { structure: string } {
    const { params, until, warnings } = this.file;
    const printable = Object.entries(params).filter(([, value]) => Object(value) !== value);
    return {
      params: Object.fromEntries(printable),
      until,
      warnings,
      structure: this.workers[0].kernel.network.fingerprint(),
    };
  }

  /** Runs up to `until`, or just one step. */
  advance(until: number, oneStep: boolean): Stop | 'loop' {
    let stop: Stop | 'loop' = 'budget';
    try {
      this.supervise(() => {
        do stop = this.lockstep.advance(until, oneStep ? 1 : STEPS_PER_SLICE);
        while (stop === 'budget' && !oneStep);
      });
    } catch (error) {
      // All threads meet the limit in the same step, and no barrier stands in their way.
      if (error instanceof ZeroTimeLoop) return 'loop';
      throw error;
    }
    if (!oneStep && this.hasOwnScheduler && (stop as Stop) === 'end') {
      this.forEachKernel((kernel) => kernel.checkNothingOverdue(until));
    }
    return stop;
  }

  report(): ReportPart[] {
    return this.workers.map(({ kernel }) => ({ counts: kernel.counts, digest: digestOf(kernel) }));
  }

  loopSuspects(): number[] {
    return this.workers.flatMap(({ kernel }) => {
      // The first worker of the thread has thrown before the others could look at this step.
      kernel.guard.noteDue(kernel.state);
      return [...kernel.guard.suspects];
    });
  }

  throwLoop(suspects: readonly number[]): never {
    const { guard, state } = this.workers[0].kernel;
    throw guard.error(state.clock[0], suspects);
  }

  /** The state of the model at `path`, if it is on this thread. */
  stateOf(path: string): PackedState[] {
    const model = this.workers[0].kernel.network.hierarchy.modelAt(path);
    return this.packStates(({ models }) => (models[0] <= model && model <= models[models.length - 1] ? [model] : []));
  }

  /** The states of this thread's instances of a definition, which can be told only by its name here. */
  statesOf(name: string): PackedState[] {
    const { roster } = this.workers[0].kernel.network;
    if (roster.kinds.filter(({ definition }) => definition.name === name).length > 1) {
      throw new ModelError(`Several definitions are named ${show(name)}, so workers cannot tell which is meant`);
    }
    return this.packStates(({ models }) => [...models].filter((model) => roster.definitionOf(model).name === name));
  }

  /** The rows that the first worker of the first thread lacks. */
  packForeignRows(): PackedRows[] {
    if (!this.file.hasSummary) return [];
    return this.workers.flatMap(({ kernel }) => (kernel.models[0] === 0 ? [] : packRows(kernel, kernel.models)));
  }

  async packSummary(foreignRows: readonly PackedRows[], time: number): Promise<PackedValue> {
    return packValue(await this.summarize(foreignRows, time));
  }

  async summaryText(foreignRows: readonly PackedRows[], time: number): Promise<SummaryText> {
    return summaryText(await this.summarize(foreignRows, time));
  }

  /** On the first thread. The rows of other workers are unused there, so filling them disturbs nothing. */
  private summarize(foreignRows: readonly PackedRows[], time: number): unknown {
    const { kernel } = this.workers[0];
    unpackRows(kernel, foreignRows);
    return this.file.summarize(new KernelStates(kernel, time));
  }

  private packStates(choose: (kernel: Kernel) => readonly number[]): PackedState[] {
    return this.workers.flatMap(({ kernel }) => choose(kernel).map((model) => packState(readState(kernel, model))));
  }

  private forEachKernel(action: (kernel: Kernel) => void): void {
    this.supervise(() => {
      for (const worker of this.workers) action((this.lockstep.current = worker).kernel);
    });
  }

  private supervise(action: () => void): void {
    try {
      this.workers[0].kernel.occupy(action);
    } catch (thrown) {
      if (thrown instanceof ZeroTimeLoop) throw thrown;
      breakBarrier(this.plan.memory.barrier);
      throw new RankedFailure(
        this.lockstep.current.kernel.explain(thrown),
        thrown instanceof ModelFault ? thrown.model : Infinity,
      );
    }
  }
}
