import { grown } from '../../../../native-free/columns.js';
import type { Atomic } from '../../modelling/atomic.js';
import type { DynamicNode, DynamicPortNode } from '../../structure/dynamic/dynamic-node.js';
import type { Kind } from '../layout/model-table.js';
import type { ModelTable } from '../layout/network.js';
import { Slots } from '../layout/slots.js';

const FIRST_ROOM = 64;

interface DynamicKind extends Kind {
  readonly rows: Slots;
  /** By row. */
  readonly models: number[];
}

/** The cast of a structure that changes. Numbers, rows and ports of removed models are reused. */
export class DynamicModelTable implements ModelTable {
  readonly kinds: DynamicKind[] = [];
  kindOf = new Int32Array(FIRST_ROOM);
  rowOf = new Int32Array(FIRST_ROOM);
  firstInput = new Int32Array(FIRST_ROOM);
  endInput = new Int32Array(FIRST_ROOM);
  firstOutput = new Int32Array(FIRST_ROOM);
  modelOfInput = new Int32Array(FIRST_ROOM);
  /** Whether it has outgrown the kernel. Room doubles, so a new kernel costs little for each change. */
  hasGrown = false;
  /** By model, input and output. */
  readonly nodes: (DynamicNode | undefined)[] = [];
  readonly inputs: (DynamicPortNode | undefined)[] = [];
  readonly outputs: (DynamicPortNode | undefined)[] = [];
  private readonly outputCounts: number[] = [];
  private readonly kindNumbers = new Map<unknown, number>();
  private readonly slots = { models: new Slots(), inputs: new Slots(), outputs: new Slots() };

  enrol(node: DynamicNode): void {
    const model = (node.model = this.slots.models.take());
    if (model === this.kindOf.length) {
      for (const name of ['kindOf', 'rowOf', 'firstInput', 'endInput', 'firstOutput'] as const) {
        this[name] = grown(this[name], 0);
      }
      this.hasGrown = true;
    }
    this.nodes[model] = node;
    const kind = this.kinds[(this.kindOf[model] = this.kindFor(node.definition as Atomic))];
    const row = (this.rowOf[model] = kind.rows.take());
    kind.models[row] = model;
    if (row === kind.rowCount) {
      kind.rowCount = Math.max(FIRST_ROOM, 2 * row);
      this.hasGrown = true;
    }
    this.numberPorts(node);
  }

  dismiss({ model }: DynamicNode): void {
    this.freePorts(model);
    this.kinds[this.kindOf[model]].rows.giveBack(this.rowOf[model]);
    this.slots.models.giveBack(model);
    this.nodes[model] = undefined;
  }

  renumberPorts(node: DynamicNode): void {
    this.freePorts(node.model);
    this.numberPorts(node);
  }

  private kindFor(definition: Atomic): number {
    if (!this.kindNumbers.has(definition)) {
      this.kindNumbers.set(definition, this.kinds.length);
      this.kinds.push({ definition, ranges: [], rowCount: 0, rows: new Slots(), models: [] });
    }
    return this.kindNumbers.get(definition) as number;
  }

  private numberPorts(node: DynamicNode): void {
    const { model } = node;
    const [inputs, outputs] = [node.portNodes(true), node.portNodes(false)];
    const firstInput = (this.firstInput[model] = this.slots.inputs.take(inputs.length));
    const firstOutput = (this.firstOutput[model] = this.slots.outputs.take(outputs.length));
    this.endInput[model] = firstInput + inputs.length;
    this.outputCounts[model] = outputs.length;
    if (this.slots.inputs.end > this.modelOfInput.length) {
      this.modelOfInput = grown(this.modelOfInput, this.slots.inputs.end);
      this.hasGrown = true;
    }
    this.modelOfInput.fill(model, firstInput, this.endInput[model]);
    inputs.forEach((portNode, index) => (this.inputs[firstInput + index] = portNode));
    outputs.forEach((portNode, index) => (this.outputs[firstOutput + index] = portNode));
  }

  private freePorts(model: number): void {
    const { firstInput, endInput, firstOutput, outputCounts } = this;
    this.slots.inputs.giveBack(firstInput[model], endInput[model] - firstInput[model]);
    this.slots.outputs.giveBack(firstOutput[model], outputCounts[model]);
    this.inputs.fill(undefined, firstInput[model], endInput[model]);
    this.outputs.fill(undefined, firstOutput[model], firstOutput[model] + outputCounts[model]);
  }
}
