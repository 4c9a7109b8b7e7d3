import { digestOf } from '../kernel/digest.js';
import type { Kernel, KernelOptions } from '../kernel/kernel.js';
import { Network } from '../kernel/network.js';
import { ModelFile } from '../loading/model-file.js';
import { loadPlugIns } from '../loading/plug-ins.js';
import { summaryText, type SummaryText } from '../loading/summary-text.js';
import { ModelError, show } from '../model/errors.js';
import { readOptions, type Settings } from '../simulation/options.js';
import type { ReportPart } from '../simulation/report.js';
import { KernelStates, readState } from '../simulation/states.js';
import { Blocks } from './allocation.js';
import { Lockstep } from './lockstep.js';
import { findLoopSuspects } from './loop-suspects.js';
import { TimeWarp } from './optimistic/time-warp.js';
import { historyOf } from './options.js';
import { packState, type PackedState } from './packed-state.js';
import type { Plan } from './plan.js';
import { forEachKernel, type Protocol, type Stop, type Sync } from './protocol.js';
import type { WorkerStatistics } from './report.js';
import { packRows, packValue, unpackRows, type PackedRows, type PackedValue } from './row-transfer.js';
import { judgeByTrial, type Verdict } from './trial.js';

/** All that one thread holds of a parallel run. Every thread builds the whole structure, and runs its workers' share. */
export class Host {
  private readonly network: Network;
  /** From `prepare` on. */
  private protocol!: Protocol;

  /** `settings` are by worker. */
  private constructor(
    private readonly plan: Plan,
    private readonly thread: number,
    private readonly file: ModelFile,
    private readonly settings: readonly Settings[],
  ) {
    this.network = new Network(file.build(), settings[0].copy);
  }

  static async start(plan: Plan, thread: number): Promise<Host> {
    const file = await ModelFile.load(plan.path, plan.params);
    const options = await Promise.all(plan.options.map(loadPlugIns));
    return new Host(plan, thread, file, options.map(readOptions));
  }

  judge(): Verdict {
    return judgeByTrial(this.network, this.settings[0]);
  }

  /** Makes and initializes this thread's workers. */
  prepare(sync: Sync): void {
    const { plan, network, settings, thread } = this;
    const blocks = new Blocks(network.modelCount, plan.workers);
    const optionsOf = (worker: number): KernelOptions => ({
      ...settings[worker],
      history: sync === 'optimistic' ? historyOf(settings[worker], plan, plan.workers) : undefined,
    });
    const share = { network, thread, blocks, shares: new Blocks(plan.workers, plan.threads), optionsOf };
    this.protocol = new (sync === 'optimistic' ? TimeWarp : Lockstep)(share, plan.memory);
    forEachKernel(this.protocol.kernels, ({ stepper, models }) => stepper.initialize(models));
  }

  describe(): Pick<ModelFile, 'params' | 'until' | 'warnings'> & { structure: string } {
    const { params, until, warnings } = this.file;
    const printable = Object.entries(params).filter(([, value]) => Object(value) !== value);
    const structure = this.plan.threads > 1 ? this.network.fingerprint() : '';
    return { params: Object.fromEntries(printable), until, warnings, structure };
  }

  /** Runs up to `until`, or just one step. */
  advance(until: number, oneStep: boolean): Stop {
    const stop = this.protocol.advance(until, oneStep);
    if (!oneStep && stop === 'end' && this.settings.some(({ hasOwnScheduler }) => hasOwnScheduler)) {
      forEachKernel(this.protocol.kernels, (kernel) => kernel.checkNothingOverdue(until));
    }
    return stop;
  }

  report(): (ReportPart & { statistics: WorkerStatistics })[] {
    const statistics = this.protocol.statistics();
    return this.protocol.kernels.map((kernel, index) => ({
      counts: kernel.counts,
      digest: digestOf(kernel),
      statistics: statistics[index],
    }));
  }

  loopSuspects(): number[] {
    return findLoopSuspects(this.protocol.kernels);
  }

  throwLoop(suspects: readonly number[]): never {
    const { guard, state } = this.protocol.kernels[0];
    throw guard.error(state.clock[0], suspects);
  }

  /** The state of the model at `path`, if it is on this thread. */
  stateOf(path: string): PackedState[] {
    const model = this.network.hierarchy.modelAt(path);
    return this.packStates(({ models }) => (models[0] <= model && model <= models[models.length - 1] ? [model] : []));
  }

  /** The states of this thread's instances of a definition, which can be told only by its name here. */
  statesOf(name: string): PackedState[] {
    const { roster } = this.network;
    if (roster.kinds.filter(({ definition }) => definition.name === name).length > 1) {
      throw new ModelError(`Several definitions are named ${show(name)}, so workers cannot tell which is meant`);
    }
    return this.packStates(({ models }) => [...models].filter((model) => roster.definitionOf(model).name === name));
  }

  /** The rows that the first worker of the first thread lacks. */
  packForeignRows(): PackedRows[] {
    if (!this.file.hasSummary) return [];
    return this.protocol.kernels.flatMap((kernel) => (kernel.models[0] === 0 ? [] : packRows(kernel, kernel.models)));
  }

  async packSummary(foreignRows: readonly PackedRows[], time: number): Promise<PackedValue> {
    return packValue(await this.summarize(foreignRows, time));
  }

  async summaryText(foreignRows: readonly PackedRows[], time: number): Promise<SummaryText> {
    return summaryText(await this.summarize(foreignRows, time));
  }

  /** On the first thread. The rows of other workers are unused there, so filling them disturbs nothing. */
  private summarize(foreignRows: readonly PackedRows[], time: number): unknown {
    const [kernel] = this.protocol.kernels;
    unpackRows(kernel, foreignRows);
    return this.file.summarize(new KernelStates(kernel, time));
  }

  private packStates(choose: (kernel: Kernel) => readonly number[]): PackedState[] {
    return this.protocol.kernels.flatMap((kernel) =>
      choose(kernel).map((model) => packState(readState(kernel, model))),
    );
  }
}
