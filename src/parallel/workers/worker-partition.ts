import { show, UsageError } from '../../core/errors.js';
import type { ActivityTotals } from '../../core/kernel/activity/totals.js';
import type { OutputCount } from '../../core/kernel/checks/message-overflow.js';
import { FlatNetwork } from '../../core/kernel/layout/flat-network.js';
import { forEachCellLink } from '../../core/kernel/routing/cell-block.js';
import type { Hierarchy } from '../../core/structure/hierarchy.js';
import { silently } from '../../files/writing/printing.js';
import type { Origin } from '../../core/checkpoints/identity.js';
import { loadRows, saveRows, type SavedRows } from '../../core/checkpoints/saved-rows.js';
import type { Sync } from '../../simulation/options/protocols.js';
import { withDefaults, type Settings } from '../../simulation/options/settings.js';
import type { Start } from '../../simulation/partition/messages.js';
import { Partition } from '../../simulation/partition/partition.js';
import { refuseDynamicStructure } from '../options.js';
import { assign, listAssignments } from '../placement/assignments.js';
import { LoadReview, type Load } from '../placement/load-review.js';
import type { Assignment, PlacementOptions, RelocationRule } from '../placement/options.js';
import { Placer } from '../placement/placer.js';
import { addStatistics, type WorkerStatistics } from '../report.js';
import { PROTOCOL_CLASSES } from '../sync/registry.js';
import { modelsOf, type Platform, type WorkerProtocol } from '../sync/worker-protocol.js';

export interface Move {
  /** The new worker of each model. */
  readonly owners: Int32Array;
  /** The number of units that change workers, in whole or in part. */
  readonly units: number;
}

/**
 * A partition that runs some workers of a parallel run, and knows on which worker every model is. Only the first
 * partition decides where models go, since a user's allocator or relocator might not give the same answer twice.
 */
export abstract class WorkerPartition extends Partition {
  declare protected protocol: WorkerProtocol;
  protected readonly flat: FlatNetwork;
  /** The worker of each model: now, and at the start of the run. */
  private owners: Int32Array = new Int32Array(0);
  private firstOwners = this.owners;
  /** Of the workers that `configure` has replaced. */
  private earlierStatistics: WorkerStatistics[] = [];
  private knownPlacer: Placer | undefined = undefined;
  private review: LoadReview | undefined = undefined;

  /** `workers` are the numbers of its own workers. `machineOf` gives the machine of each worker, on a cluster. */
  constructor(
    hierarchy: Hierarchy,
    settings: readonly Settings[],
    origin: Origin | undefined,
    private readonly placement: PlacementOptions,
    private readonly workers: Int32Array,
    private readonly machineOf?: readonly number[],
  ) {
    super(hierarchy, settings, origin);
    refuseDynamicStructure(hierarchy);
    this.flat = new FlatNetwork(hierarchy, settings[0].copy);
  }

  protected abstract get sync(): Sync;

  private get placer(): Placer {
    return (this.knownPlacer ??= new Placer(this.flat, this.settings.length, this.machineOf));
  }

  /** Finds where the models start. It also checks the relocator's rules, so that a wrong one is not found only later. */
  allocate(measured?: ActivityTotals): Int32Array {
    const { allocator, relocator } = this.placement;
    const owners = this.placer.allocate(allocator, measured);
    if (typeof relocator !== 'object') return owners;
    assign(this.flat, relocator, this.settings.length, owners.slice());
    relocator.forEach(({ time, place }, index) => {
      if (typeof time === 'number' && time >= 0 && time < Infinity) return;
      throw new UsageError(`${place ?? `Row ${index + 1}`}: the time must be a number from 0, not ${show(time)}`);
    });
    return owners;
  }

  setAllocation(owners: Int32Array): void {
    this.owners = this.firstOwners = owners;
  }

  allocation(): Assignment[] {
    return listAssignments(this.flat, this.placer.units, this.owners);
  }

  statistics(): WorkerStatistics[] {
    return this.protocol.statistics().map((own, index) => addStatistics(own, this.earlierStatistics.at(index)));
  }

  /** It clears the measures of the latest transitions, so that a model which moves away is not reported from here again. */
  takeLoad(): Load {
    for (const { meter } of this.kernels) meter?.sampler.restart();
    const { totals, latest } = this.activityTotals();
    const load = { totals, latest: latest.slice() };
    latest.fill(NaN);
    return load;
  }

  /** Asks the relocator, given the loads of all partitions. */
  reviewLoad(loads: readonly Load[], time: number, startTime: number): Move | undefined {
    const { relocator, activityView } = withDefaults(this.placement);
    this.review ??= new LoadReview(this.placer, typeof relocator === 'function' ? relocator : activityView, startTime);
    return this.moveTo(this.review.review(loads, this.owners, time));
  }

  applyRules(rules: readonly RelocationRule[]): Move | undefined {
    return this.moveTo(assign(this.flat, rules, this.settings.length, this.owners.slice()));
  }

  /**
   * The states of the models that leave, and of the cells that other workers must then mirror. It changes nothing, so a
   * state that cannot be sent only calls off the move.
   */
  packMigrants(owners: Int32Array): SavedRows[] {
    const isMirrored = new Uint8Array(owners.length);
    forEachCellLink(this.flat.modelTable.kinds, owners, (cell) => (isMirrored[cell] = 1));
    return this.kernels.map((kernel) => {
      kernel.deferred?.releaseAll();
      const leaving = kernel.models.filter((model) => owners[model] !== this.owners[model] || isMirrored[model] === 1);
      const rows = saveRows(kernel, leaving, leaving);
      // `timeNext` may be a view of the kernel's column, which is cleared for the models that leave.
      return { ...rows, timeNext: rows.timeNext.slice() };
    });
  }

  /** Follows `packMigrants` on all partitions. The kernels stay, and with them their compiled code. */
  receiveMigrants(owners: Int32Array, migrants: readonly SavedRows[]): void {
    this.protocol.reroute((this.owners = owners));
    this.kernels.forEach((kernel, index) =>
      kernel.setModels(modelsOf(owners, this.workers[index]), () => migrants.forEach((rows) => loadRows(kernel, rows))),
    );
  }

  /** The outputs are run only to be counted, so what they print is dropped. */
  override countOutputs(time: number): OutputCount[] {
    return silently(() => super.countOutputs(time));
  }

  protected abstract createPlatform(): Platform;

  protected createProtocol(start: Start): WorkerProtocol {
    const { flat: network, workers } = this;
    const activityTotals = this.activityFor(start, network);
    this.earlierStatistics = start === 'inherit' ? this.statistics() : [];
    if (start !== 'inherit') {
      this.owners = this.firstOwners;
      this.review = undefined;
    }
    const options = this.settings.map((settings) => ({ ...settings, activityTotals }));
    return new PROTOCOL_CLASSES[this.sync]({
      network,
      owners: this.owners,
      workers,
      options,
      platform: this.createPlatform(),
    });
  }

  private moveTo(owners: Int32Array | undefined): Move | undefined {
    const { unitOf } = this.placer.units;
    const moved = new Set<number>();
    owners?.forEach((owner, model) => owner !== this.owners[model] && moved.add(unitOf[model]));
    return owners === undefined || moved.size === 0 ? undefined : { owners, units: moved.size };
  }
}
