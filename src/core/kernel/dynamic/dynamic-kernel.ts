// Dynamic structure DEVS, after Barros, under the ordinary kernel. The structure changes only between steps: after the
// transitions, models make their requests, the tree is edited, and then the kernel's arrays are brought in line with
// it. Numbers of models are reused, so the order of creation is not that of the numbers.
import { range } from '../../../../native-free/columns.js';
import type { DynamicNode } from '../../structure/dynamic/dynamic-node.js';
import { namesOf } from '../../structure/model-node.js';
import { Kernel, type KernelOptions } from '../kernel.js';
import type { DynamicNetwork } from '../layout/dynamic-network.js';
import { byCreation } from '../layout/network.js';
import { EventRecorder } from '../observing/event-recorder.js';
import { seedRow } from '../state/seeding.js';
import { serveRequests } from './requests.js';

/** Owns the kernel of a dynamic structure, and replaces it with a larger one when it has no room. */
export class DynamicKernel {
  kernel: Kernel<DynamicNetwork>;
  /** The models that the structure starts with, until they are initialized. */
  private initialNodes: DynamicNode[];

  constructor(
    private readonly network: DynamicNetwork,
    private readonly options: KernelOptions,
  ) {
    this.initialNodes = this.numberAdded();
    this.kernel = this.createKernel();
    for (const node of this.initialNodes) this.fillRow(node, []);
  }

  initialize(): void {
    this.kernel.scheduleAll();
    this.kernel.stepper.initialize(modelsOf(this.initialNodes.splice(0)));
  }

  /** Puts the first `count` models of the work list in order of creation, which their numbers do not tell. */
  orderWork(count: number): void {
    if (count > 1) this.kernel.state.work.subarray(0, count).sort(byCreation(this.network));
  }

  /** The models of the work list that may change the structure. Call it before the transitions overwrite the list. */
  restructurers(): number[] {
    const { network } = this;
    const { work, workCount } = this.kernel.state;
    const models: number[] = [];
    for (let index = 0; index < workCount; index++) {
      if (network.modelTable.definitionOf(work[index]).functions.restructure !== undefined) models.push(work[index]);
    }
    return models.sort(byCreation(network));
  }

  /** Lets the `models` change the structure, and then removes, resizes and initializes what has changed. */
  restructure(models: readonly number[]): void {
    const { tree } = this.network;
    const { version } = tree;
    this.kernel.enter(() => serveRequests(this.kernel, models));
    if (tree.version === version) return;
    this.removeModels(tree.removed.splice(0));
    for (const node of tree.resized) this.network.renumberPorts(node);
    tree.resized.clear();
    const added = this.numberAdded();
    if (this.network.hasGrown) this.grow();
    if (added.length === 0) return;
    const { kernel } = this;
    for (const node of added) this.fillRow(node, [kernel.state.clock[0], kernel.state.step]);
    kernel.enter(() => kernel.stepper.initialize(modelsOf(added)));
    for (const { model } of added) kernel.recorder?.noteChange(model, 'added');
  }

  private numberAdded(): DynamicNode[] {
    const { tree } = this.network;
    const added = [...tree.added].sort((one, other) => one.order - other.order);
    tree.added.clear();
    for (const node of added) this.network.add(node);
    return added;
  }

  private removeModels(removed: readonly DynamicNode[]): void {
    const { state, tables, queue, deferred, recorder, guard } = this.kernel;
    const { modelTable } = this.network;
    for (const node of removed) {
      const { model } = node;
      state.timeNext[model] = Infinity;
      recorder?.noteChange(model, 'removed');
      deferred?.tieBreaker.remove(model);
      guard.suspects.delete(model);
      tables[modelTable.kindOf[model]].clearRow(modelTable.rowOf[model]);
      this.network.remove(node);
    }
    if (removed.length > 0) queue.update(modelsOf(removed), removed.length);
  }

  /** Gives a new model its parameters and seeds. `addedAt` is the time and the step, or empty for an initial model. */
  private fillRow(node: DynamicNode, addedAt: readonly number[]): void {
    const { tables, params, state } = this.kernel;
    const { kindOf, rowOf } = this.network.modelTable;
    params[kindOf[node.model]].setRow(rowOf[node.model], node.params);
    seedRow(tables[kindOf[node.model]], rowOf[node.model], this.options.seed, namesOf(node), addedAt);
    state.timeLast[node.model] = addedAt.at(0) ?? 0;
  }

  private createKernel(): Kernel<DynamicNetwork> {
    this.network.hasGrown = false;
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
    if (old.recorder === undefined) return;
    const recorder = new EventRecorder(kernel, old.recorder.list, old.recorder.conditions);
    old.recorder.commit();
    recorder.observedEvents = old.recorder.observedEvents;
    kernel.setRecorder(recorder);
  }
}

/** The numbers of the models, ascending. */
function modelsOf(nodes: readonly DynamicNode[]): Int32Array {
  return Int32Array.from(nodes, ({ model }) => model).sort();
}
