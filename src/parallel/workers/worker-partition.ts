import { show, UsageError } from '../../core/errors.js';
import type { ActivityTotals } from '../../core/kernel/activity/totals.js';
import type { Kernel } from '../../core/kernel/kernel.js';
import type { FlatNetwork } from '../../core/kernel/layout/flat-network.js';
import { forEachLink } from '../../core/kernel/routing/cell-block.js';
import { loadRows, saveRows, type SavedRows } from '../../simulation/checkpoints/saved-rows.js';
import type { Start } from '../../simulation/partition/partition.js';
import { addStatistics, type WorkerStatistics } from '../api/report.js';
import { assign, listAssignments } from '../placement/assignments.js';
import { InitialPlacement } from '../placement/initial-placement.js';
import { LoadReview, type Readings } from '../placement/load-review.js';
import type { Assignment, PlacementOptions, RelocationRule } from '../placement/options.js';
import { modelsOf } from './blocks.js';

/** The workers of one thread. */
export interface Workers {
  readonly kernels: readonly Kernel[];
  statistics(): WorkerStatistics[];
  reroute(owners: Int32Array): void;
}

export interface Move {
  readonly owners: Int32Array;
  /** The units that change workers, in whole or in part. */
  readonly units: number;
}

/** Where the models are, as one site knows it. Only the first site decides, since a user's function may not repeat. */
export class Placement {
  /** By model, its worker. */
  owners: Int32Array = new Int32Array(0);
  private firstOwners = this.owners;
  private current: Workers | undefined = undefined;
  /** Of the workers before the options were last changed. */
  private earlier: WorkerStatistics[] = [];
  private surveyed: InitialPlacement | undefined = undefined;
  private reviewer: LoadReview | undefined = undefined;

  constructor(
    private readonly network: FlatNetwork,
    private readonly workers: number,
    private readonly options: PlacementOptions,
    /** The number of this site's first worker. */
    private readonly firstWorker = 0,
    private readonly machineOf?: readonly number[],
  ) {}

  private get surveyor(): InitialPlacement {
    return (this.surveyed ??= new InitialPlacement(this.network, this.workers, this.machineOf));
  }

  /** Also checks the rules, so that a wrong one is not found only when its time comes. */
  allocate(measured?: ActivityTotals): Int32Array {
    const { allocator, relocator } = this.options;
    const owners = this.surveyor.allocate(allocator, measured);
    if (typeof relocator !== 'object') return owners;
    assign(this.network, relocator, this.workers, owners.slice());
    relocator.forEach(({ time, place }, index) => {
      if (typeof time === 'number' && time >= 0 && time < Infinity) return;
      throw new UsageError(`${place ?? `Row ${index + 1}`}: the time must be a number from 0, not ${show(time)}`);
    });
    return owners;
  }

  settle(owners: Int32Array): void {
    this.owners = this.firstOwners = owners;
  }

  /** `create` makes the workers for the models' places. */
  begin<Made extends Workers>(start: Start, create: (owners: Int32Array) => Made): Made {
    this.earlier = start === 'inherit' ? this.statistics() : [];
    if (start !== 'inherit') [this.owners, this.reviewer] = [this.firstOwners, undefined];
    return (this.current = create(this.owners));
  }

  statistics(): WorkerStatistics[] {
    return this.current?.statistics().map((own, index) => addStatistics(own, this.earlier.at(index))) ?? [];
  }

  allocation(): Assignment[] {
    return listAssignments(this.network, this.surveyor.units, this.owners);
  }

  /** The latest measures are then no news any more, which matters once a model has moved away. */
  takeReadings(): Readings {
    const { kernels } = this.current as Workers;
    for (const { meter } of kernels) meter?.sampler.restart();
    const { totals, latest } = kernels[0].meter?.activityTotals as ActivityTotals;
    const readings = { totals, latest: latest.slice() };
    latest.fill(NaN);
    return readings;
  }

  review(readings: readonly Readings[], time: number, startTime: number): Move | undefined {
    const { relocator, activityView = 'tracking' } = this.options;
    this.reviewer ??= new LoadReview(
      this.surveyor,
      typeof relocator === 'function' ? relocator : activityView,
      startTime,
    );
    return this.moveTo(this.reviewer.review(readings, this.owners, time));
  }

  applyRules(rules: readonly RelocationRule[]): Move | undefined {
    return this.moveTo(assign(this.network, rules, this.workers, this.owners.slice()));
  }

  /** With the cells that others must then mirror. It changes nothing, so a state that cannot travel only calls off the move. */
  packEmigrants(owners: Int32Array): SavedRows[] {
    const isMirrored = new Uint8Array(owners.length);
    forEachLink(this.network.modelTable.kinds, owners, (cell) => (isMirrored[cell] = 1));
    return (this.current as Workers).kernels.map((kernel) => {
      kernel.deferred?.releaseAll();
      const leaving = kernel.models.filter((model) => owners[model] !== this.owners[model] || isMirrored[model] === 1);
      const rows = saveRows(kernel, leaving, leaving);
      // It may be a view of the column, which is cleared for those that leave.
      return { ...rows, timeNext: rows.timeNext.slice() };
    });
  }

  /** After `packEmigrants` on all sites. The kernels stay, and with them their compiled code. */
  receive(owners: Int32Array, emigrants: readonly SavedRows[]): void {
    const workers = this.current as Workers;
    workers.reroute((this.owners = owners));
    workers.kernels.forEach((kernel, index) =>
      kernel.setModels(modelsOf(owners, this.firstWorker + index), () =>
        emigrants.forEach((rows) => loadRows(kernel, rows)),
      ),
    );
  }

  private moveTo(owners: Int32Array | undefined): Move | undefined {
    const { unitOf } = this.surveyor.units;
    let [units, latest] = [0, -1];
    owners?.forEach((owner, model) => {
      if (owner === this.owners[model] || unitOf[model] === latest) return;
      latest = unitOf[model];
      units++;
    });
    return owners === undefined || units === 0 ? undefined : { owners, units };
  }
}
