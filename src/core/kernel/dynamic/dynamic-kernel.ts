import { range } from '../../../../native-free/columns.js';
import type { LivePart } from '../../structure/dynamic/dynamic-node.js';
import { namesOf } from '../../structure/model-node.js';
import { Kernel, type KernelOptions } from '../kernel.js';
import { Watcher } from '../observing/event-recorder.js';
import { seedRow } from '../state/seeding.js';
import type { LiveNetwork } from './dynamic-network.js';
import { serveRequests } from './requests.js';

/** Keeps a kernel in line with a structure that changes, and replaces it with a larger one when there is no room. */
export class LiveKernel {
  kernel: Kernel<LiveNetwork>;
  /** Those that the structure starts with. */
  private founders: LivePart[];

  constructor(
    private readonly network: LiveNetwork,
    private readonly options: KernelOptions,
  ) {
    this.founders = this.enrolBorn();
    this.kernel = this.createKernel();
    for (const part of this.founders) this.furnish(part, []);
  }

  initialize(): void {
    this.kernel.scheduleAll();
    this.kernel.stepper.initialize(modelsOf(this.founders.splice(0)));
  }

  /** Puts the first `count` models of the work list in order of creation, which their numbers do not tell. */
  orderWork(count: number): void {
    const { network } = this;
    if (count > 1) {
      this.kernel.state.work.subarray(0, count).sort((one, other) => network.orderOf(one) - network.orderOf(other));
    }
  }

  /** Before a step's transitions: those of its models that may change the structure afterwards. */
  restructurers(): number[] {
    const { network } = this;
    const { work, workCount } = this.kernel.state;
    const { kinds, kindOf } = network.roster;
    const models: number[] = [];
    for (let index = 0; index < workCount; index++) {
      if (kinds[kindOf[work[index]]].definition.functions.restructure !== undefined) models.push(work[index]);
    }
    return models.sort((one, other) => network.orderOf(one) - network.orderOf(other));
  }

  restructure(models: readonly number[]): void {
    const { tree, roster } = this.network;
    const { version } = tree;
    this.kernel.occupy(() => serveRequests(this.kernel, models));
    if (tree.version === version) return;
    this.bury(tree.died.splice(0));
    for (const part of tree.resized) roster.renumberPorts(part);
    tree.resized.clear();
    const born = this.enrolBorn();
    if (roster.hasGrown) this.grow();
    if (born.length === 0) return;
    const { kernel } = this;
    for (const part of born) this.furnish(part, [kernel.state.clock[0], kernel.state.step]);
    kernel.occupy(() => kernel.stepper.initialize(modelsOf(born)));
    for (const { model } of born) kernel.watcher?.noteChange(model, 'added');
  }

  private enrolBorn(): LivePart[] {
    const { tree, roster } = this.network;
    const born = [...tree.born].sort((one, other) => one.order - other.order);
    tree.born.clear();
    for (const part of born) roster.enrol(part);
    return born;
  }

  private bury(died: readonly LivePart[]): void {
    const { state, tables, queue, waiting, watcher, guard } = this.kernel;
    const { roster } = this.network;
    for (const part of died) {
      const { model } = part;
      state.timeNext[model] = Infinity;
      watcher?.noteChange(model, 'removed');
      waiting?.contest.remove(model);
      guard.suspects.delete(model);
      tables[roster.kindOf[model]].clearRow(roster.rowOf[model]);
      roster.dismiss(part);
    }
    if (died.length > 0) queue.update(modelsOf(died), died.length);
  }

  private furnish(part: LivePart, addedAt: readonly number[]): void {
    const { tables, params, state } = this.kernel;
    const { kindOf, rowOf } = this.network.roster;
    const [kind, row] = [kindOf[part.model], rowOf[part.model]];
    params[kind].setRow(row, part.params);
    seedRow(tables[kind], row, this.options.seed, namesOf(part), addedAt);
    state.timeLast[part.model] = addedAt.at(0) ?? 0;
  }

  private createKernel(): Kernel<LiveNetwork> {
    this.network.roster.hasGrown = false;
    return new Kernel(this.network, range(0, this.network.modelCount), this.options);
  }

  private grow(): void {
    const old = this.kernel;
    const kernel = (this.kernel = this.createKernel());
    kernel.takeOver(old);
    kernel.guard.takeOver(old.guard);
    kernel.scheduleAll();
    const { clock, step, dueTotal, workTotal, confluentTotal, messageTotal } = old.state;
    Object.assign(kernel.state, { step, dueTotal, workTotal, confluentTotal, messageTotal }).clock.set(clock);
    if (old.watcher === undefined) return;
    const watcher = new Watcher(kernel, old.watcher.list, old.watcher.conditions);
    old.watcher.commit();
    watcher.sightings = old.watcher.sightings;
    kernel.setWatcher(watcher);
  }
}

/** Ascending. */
function modelsOf(parts: readonly LivePart[]): Int32Array {
  return Int32Array.from(parts, ({ model }) => model).sort();
}
