import type { FlatNetwork } from '../../core/kernel/layout/flat-network.js';
import type { Composition } from '../../core/modelling/composition/composition.js';
import { pathOf, type ModelNode } from '../../core/structure/model-node.js';

/** The units of placement. Each is an atomic model, or the consecutive models of one that is kept together. */
export class Units {
  readonly count: number;
  /** The first model of each unit, and then the number of models. */
  readonly firstModel: Int32Array;
  /** The unit of each model. */
  readonly unitOf: Int32Array;

  constructor(private readonly network: FlatNetwork) {
    const { modelCount, hierarchy } = network;
    const isInside = new Uint8Array(modelCount);
    for (const { composition, before } of hierarchy.scopes) {
      if (composition.isUnit) isInside.fill(1, before.atomics + 1, before.atomics + composition.extent.atomics);
    }
    const firstModel = new Int32Array(modelCount + 1);
    this.unitOf = new Int32Array(modelCount);
    let count = 0;
    for (let model = 0; model < modelCount; model++) {
      if (isInside[model] === 0) firstModel[count++] = model;
      this.unitOf[model] = count - 1;
    }
    firstModel[(this.count = count)] = modelCount;
    this.firstModel = firstModel.subarray(0, count + 1);
  }

  pathOf(unit: number): string {
    let top = this.network.nodeOf(this.firstModel[unit]);
    for (let at: ModelNode | undefined = top.parent; at !== undefined; at = at.parent) {
      if ((at.definition as Composition).isUnit) top = at;
    }
    return pathOf(top);
  }

  sizes(): Float64Array {
    const sizes = new Float64Array(this.count);
    for (let unit = 0; unit < this.count; unit++) sizes[unit] = this.firstModel[unit + 1] - this.firstModel[unit];
    return sizes;
  }

  /** Adds up a value of each model for each unit. */
  sum(column: Float64Array): Float64Array {
    const sums = new Float64Array(this.count);
    for (let model = 0; model < column.length; model++) sums[this.unitOf[model]] += column[model];
    return sums;
  }

  /** The worker of each unit. A unit that is split counts as being where its first model is. */
  workersFrom(owners: Int32Array): Int32Array {
    return this.firstModel.subarray(0, this.count).map((model) => owners[model]);
  }

  ownersFrom(workerOf: Int32Array): Int32Array {
    return this.count === this.unitOf.length ? workerOf : this.unitOf.map((unit) => workerOf[unit]);
  }
}
