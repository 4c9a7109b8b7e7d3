import { ModelError, show } from '../../core/errors.js';
import type { ActivityTotals } from '../../core/kernel/activity/totals.js';
import type { OutputCount } from '../../core/kernel/checks/message-overflow.js';
import type { Kernel, KernelOptions } from '../../core/kernel/kernel.js';
import { FlatNetwork } from '../../core/kernel/layout/flat-network.js';
import type { StopConditions } from '../../core/kernel/observing/events.js';
import { fieldType } from '../../core/modelling/fields.js';
import type { Params } from '../../core/modelling/port-list.js';
import { Hierarchy } from '../../core/structure/hierarchy.js';
import { findAtomic } from '../../core/structure/model-node.js';
import { silently } from '../../files/writing/printing.js';
import { ModelFile } from '../../formats/loader/model-file.js';
import { loadPlugIns } from '../../formats/loader/plug-ins.js';
import { KernelStates, readState } from '../../simulation/api/states.js';
import { summaryText, type SummaryText } from '../../simulation/api/summary-text.js';
import { readOptions, type Settings } from '../../simulation/options/types.js';
import { Partition, type Start } from '../../simulation/partition/partition.js';
import { historyOf, refuseDynamicStructure } from '../api/options.js';
import type { Plan } from '../api/plan.js';
import type { Sync } from '../api/report.js';
import { loadPlacement } from '../placement/load.js';
import type { Errand } from '../placement/migration.js';
import type { PlacementOptions } from '../placement/options.js';
import { Lockstep } from '../sync/lockstep/lockstep.js';
import { judgeByTrial, measureByTrial, type Verdict } from '../sync/trial.js';
import { packState, type PackedState } from '../transport/packed-state.js';
import { packRows, packValue, unpackRows, type PackedRows, type PackedValue } from '../transport/row-transfer.js';
import { TimeWarp } from '../transport/thread-driver.js';
import { Blocks } from './blocks.js';
import { Placement } from './worker-partition.js';

/** All that one thread holds of a parallel run. Every thread builds the whole structure, and runs its workers' share. */
export class ThreadPartition extends Partition {
  declare protected protocol: Lockstep | TimeWarp;
  private readonly flat: FlatNetwork;
  private readonly placement: Placement;
  private sync: Sync = 'lockstep';

  private constructor(
    private plan: Plan,
    private readonly thread: number,
    private readonly file: ModelFile,
    settings: readonly Settings[],
    placement: PlacementOptions,
  ) {
    super(new Hierarchy(file.build()), settings, { ...file.origin, params: paramsOf(file, plan) });
    refuseDynamicStructure(this.hierarchy);
    this.flat = new FlatNetwork(this.hierarchy, settings[0].copy);
    const firstWorker = new Blocks(plan.workers, plan.threads).firstOf(thread);
    this.placement = new Placement(this.flat, plan.workers, placement, firstWorker, plan.machineOf);
  }

  static async load(plan: Plan, thread: number): Promise<ThreadPartition> {
    return new ThreadPartition(
      plan,
      thread,
      await ModelFile.load(plan.path, { ...plan.params, ...plan.movedParams }),
      await settingsOf(plan),
      await loadPlacement(plan.placement),
    );
  }

  measure(): ActivityTotals {
    return measureByTrial(this.flat, this.settings[0], this.settings[0].measure ?? 'time');
  }

  judge(): Verdict {
    return judgeByTrial(this.flat, this.settings[0]);
  }

  /** For the next start. */
  async adopt(plan: Plan, sync: Sync): Promise<void> {
    this.settings = await settingsOf(plan);
    this.plan = plan;
    this.sync = sync;
  }

  describe(): Pick<ModelFile, 'params' | 'until' | 'warnings' | 'hasStopCondition'> & {
    structure: string;
    hasValues: boolean;
  } {
    const { file, plan } = this;
    const { until, warnings, hasStopCondition } = file;
    const printable = Object.entries(paramsOf(file, plan)).filter(([, value]) => Object(value) !== value);
    const structure = plan.threads > 1 || plan.machineOf !== undefined ? this.flat.fingerprint() : '';
    const hasValues = this.flat.modelTable.kinds.some(({ definition }) =>
      definition.fields.some(({ storage }) => fieldType(storage).objectOptions !== undefined),
    );
    return { params: Object.fromEntries(printable), until, warnings, hasStopCondition, structure, hasValues };
  }

  runErrand(errand: Errand, args: readonly unknown[]): unknown {
    return (this.placement[errand] as (...args: readonly unknown[]) => unknown)(...args);
  }

  /** The state of the model at `path`, if it is on this thread. */
  stateOf(path: string): [number, PackedState][] {
    const { model } = findAtomic(this.flat.root, path);
    return this.packStates((kernel) => (kernel.owns(model) ? [model] : []));
  }

  /** The states of this thread's instances of a definition, which can be told only by its name here. */
  statesOf(name: string): [number, PackedState][] {
    const { modelTable } = this.flat;
    if (modelTable.kinds.filter(({ definition }) => definition.name === name).length > 1) {
      throw new ModelError(`Several definitions are named ${show(name)}, so workers cannot tell which is meant`);
    }
    return this.packStates(({ models }) => [...models].filter((model) => modelTable.definitionOf(model).name === name));
  }

  /** The rows that the first worker of the first thread lacks. */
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

  override countOutputs(time: number): OutputCount[] {
    return silently(() => super.countOutputs(time));
  }

  protected createProtocol(start: Start): Lockstep | TimeWarp {
    const { plan, flat: network, settings, thread, sync } = this;
    const book = this.bookFor(start, network);
    const optionsOf = (worker: number): KernelOptions => ({
      ...settings[worker],
      history: sync === 'optimistic' ? historyOf(settings[worker], plan, plan.workers) : undefined,
      activityTotals: book,
    });
    const share = { network, thread, shares: new Blocks(plan.workers, plan.threads), optionsOf };
    return this.placement.begin(
      start,
      (owners) => new (sync === 'optimistic' ? TimeWarp : Lockstep)({ ...share, owners }, plan.memory),
    );
  }

  protected override conditionsNamed(name: string): StopConditions {
    return this.file.stopConditions(name);
  }

  /** On the first thread. The rows of other workers are unused there, so filling them disturbs nothing. */
  private summarize(foreignRows: readonly PackedRows[], time: number): unknown {
    const [kernel] = this.protocol.kernels;
    unpackRows(kernel, foreignRows);
    return this.file.summarize(new KernelStates(this.flat, time, () => kernel));
  }

  /** Each follows its model's number. */
  private packStates(choose: (kernel: Kernel) => readonly number[]): [number, PackedState][] {
    return this.protocol.kernels.flatMap((kernel) =>
      choose(kernel).map((model): [number, PackedState] => [model, packState(readState(kernel, model))]),
    );
  }
}

/** As the user gave them, even if they name files that have travelled. */
function paramsOf(file: ModelFile, plan: Plan): Params {
  return { ...file.params, ...plan.params };
}

async function settingsOf({ options }: Plan): Promise<Settings[]> {
  return (await Promise.all(options.map(loadPlugIns))).map(readOptions);
}
