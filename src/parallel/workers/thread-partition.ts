import { ModelError, show } from '../../core/errors.js';
import type { ActivityTotals } from '../../core/kernel/activity/totals.js';
import type { Kernel } from '../../core/kernel/kernel.js';
import type { StopConditions } from '../../core/kernel/observing/events.js';
import { fieldType } from '../../core/modelling/fields.js';
import type { Params } from '../../core/modelling/port-list.js';
import { Hierarchy } from '../../core/structure/hierarchy.js';
import { findAtomic } from '../../core/structure/model-node.js';
import { KernelStates, readState } from '../../simulation/api/states.js';
import { summaryText, type SummaryText } from '../../files/writing/summary-text.js';
import type { Sync } from '../../simulation/options/protocols.js';
import type { FileLoader, LoadedModel } from '../file-loader.js';
import { settingsByWorker, type WorkerOptions } from '../options.js';
import type { Plan } from '../plan.js';
import type { ProtocolChoice } from '../report.js';
import { ThreadDriver } from '../sync/thread-driver.js';
import { chooseByTrial, measureByTrial } from '../sync/trial.js';
import type { Platform } from '../sync/worker-protocol.js';
import { workersOf } from '../transport/thread-numbers.js';
import { packState, type PackedState } from '../transport/packed-state.js';
import { packRows, packValue, unpackRows, type PackedRows, type PackedValue } from '../transport/row-transfer.js';
import { WorkerPartition } from './worker-partition.js';

/** What the controlling thread learns of the model, which it does not load itself. */
export interface ModelFacts extends Pick<LoadedModel, 'params' | 'until' | 'warnings' | 'hasStopCondition'> {
  /** A hash of the flattened model, which must be the same on all threads. */
  readonly structure: string;
  /** Whether any state holds objects, which are costly to save for a rollback. */
  readonly hasValues: boolean;
}

/** The partition on a worker thread. Every thread builds the whole structure, and runs only its own workers' models. */
export class ThreadPartition extends WorkerPartition {
  private constructor(
    private plan: Plan,
    private readonly thread: number,
    private readonly loader: FileLoader,
    private readonly file: LoadedModel,
    options: WorkerOptions,
  ) {
    const origin = { ...file.origin, params: paramsOf(file, plan) };
    const settings = settingsByWorker(options, plan.workers, undefined);
    super(new Hierarchy(file.build()), settings, origin, options, workersOf(thread, plan), plan.machineOf);
  }

  static async load(plan: Plan, thread: number, loader: FileLoader): Promise<ThreadPartition> {
    const file = await loader.loadModel(plan.path, { ...plan.params, ...plan.movedParams });
    return new ThreadPartition(plan, thread, loader, file, await loader.loadPlugIns(plan.options));
  }

  protected get sync(): Sync {
    return this.plan.options.sync as Sync;
  }

  chooseByTrial(): ProtocolChoice {
    return chooseByTrial(this.flat, this.settings[0]);
  }

  measureByTrial(): ActivityTotals {
    return measureByTrial(this.flat, this.settings[0], this.settings[0].measure ?? 'time');
  }

  /** Takes the plan for the next `start`. Its options must name the protocol. */
  async adopt(plan: Plan): Promise<void> {
    this.settings = settingsByWorker(await this.loader.loadPlugIns(plan.options), plan.workers, plan.options.sync);
    this.plan = plan;
  }

  describe(): ModelFacts {
    const { file, plan } = this;
    const { until, warnings, hasStopCondition } = file;
    const printable = Object.entries(paramsOf(file, plan)).filter(([, value]) => Object(value) !== value);
    const structure = plan.threads > 1 || plan.machineOf !== undefined ? this.flat.fingerprint() : '';
    const hasValues = this.flat.modelTable.kinds.some(({ definition }) =>
      definition.fields.some(({ storage }) => fieldType(storage).objectOptions !== undefined),
    );
    return { params: Object.fromEntries(printable), until, warnings, hasStopCondition, structure, hasValues };
  }

  /** The state of the model at `path`, if it is on this thread. */
  stateOf(path: string): [model: number, state: PackedState][] {
    const { model } = findAtomic(this.flat.root, path);
    return this.packStates((kernel) => (kernel.owns(model) ? [model] : []));
  }

  /** The states of this thread's instances of a definition. Only its name can cross threads. */
  statesOf(name: string): [model: number, state: PackedState][] {
    const { modelTable } = this.flat;
    if (modelTable.kinds.filter(({ definition }) => definition.name === name).length > 1) {
      throw new ModelError(`Several definitions are named ${show(name)}, so workers cannot tell which is meant`);
    }
    return this.packStates(({ models }) => [...models].filter((model) => modelTable.definitionOf(model).name === name));
  }

  /** The summary runs on the first worker of the first thread. These are the states that it needs from this thread. */
  packForeignRows(): PackedRows[] {
    if (!this.file.hasSummary) return [];
    return this.protocol.kernels.slice(this.thread === 0 ? 1 : 0).flatMap(packRows);
  }

  async packSummary(foreignRows: readonly PackedRows[], time: number): Promise<PackedValue> {
    return packValue(await this.summarize(foreignRows, time));
  }

  async summaryText(foreignRows: readonly PackedRows[], time: number): Promise<SummaryText> {
    return summaryText(await this.summarize(foreignRows, time));
  }

  protected createPlatform(): Platform {
    const { plan, thread } = this;
    return {
      sharedMemory: () => ({ memory: plan.memory, thread }),
      createDriver: () => new ThreadDriver(plan.memory, thread, plan),
    };
  }

  protected override conditionsNamed(name: string): StopConditions {
    return this.file.stopConditions(name);
  }

  /** A kernel has unused rows for the models of other workers, so filling those disturbs nothing. */
  private summarize(foreignRows: readonly PackedRows[], time: number): unknown {
    const [kernel] = this.protocol.kernels;
    unpackRows(kernel, foreignRows);
    return this.file.summarize(new KernelStates(this.flat, time, () => kernel));
  }

  private packStates(choose: (kernel: Kernel) => readonly number[]): [number, PackedState][] {
    return this.protocol.kernels.flatMap((kernel) =>
      choose(kernel).map((model): [number, PackedState] => [model, packState(readState(kernel, model))]),
    );
  }
}

/** The parameters as the user gave them, even if they name files that have other paths on this machine. */
function paramsOf(file: LoadedModel, plan: Plan): Params {
  return { ...file.params, ...plan.params };
}
