import { grown } from '../../../../native-free/columns.js';
import type { CopyChoice } from '../../copying/choices.js';
import type { Atomic } from '../../modelling/atomic.js';
import type { PortType } from '../../modelling/port-types.js';
import type { DynamicNode, DynamicPortNode } from '../../structure/dynamic/dynamic-node.js';
import type { DynamicTree } from '../../structure/dynamic/dynamic-tree.js';
import { pathOf } from '../../structure/model-node.js';
import { ModelTable } from './model-table.js';
import { Slots } from './slots.js';

const FIRST_CAPACITY = 64;
/** The routes are not known ahead, so this guess sizes the bags and the limit on messages. */
const ROUTES_PER_INPUT = 4;

/**
 * Numbers the atomic models and the ports of a dynamic structure as they are added, and reuses the numbers of those that
 * are removed. Nothing is flattened ahead: an output finds its routes in the tree when it sends.
 */
export class DynamicNetwork {
  readonly modelTable = new ModelTable(FIRST_CAPACITY, FIRST_CAPACITY);
  readonly root: DynamicNode;
  /** Whether it has outgrown its kernel's arrays. Capacities double, so new kernels cost little for each change. */
  hasGrown = false;
  /** These three are indexed by model, by input and by output. */
  private readonly nodes: (DynamicNode | undefined)[] = [];
  private readonly inputs: (DynamicPortNode | undefined)[] = [];
  readonly outputs: (DynamicPortNode | undefined)[] = [];
  private readonly outputCounts: number[] = [];
  private readonly slots = { models: new Slots(), inputs: new Slots(), outputs: new Slots() };
  /** By kind: the rows that are free, and the model in each row. */
  private readonly rows: { slots: Slots; models: number[] }[] = [];

  constructor(
    readonly tree: DynamicTree,
    readonly copy: CopyChoice,
  ) {
    this.root = tree.root;
    // Here a model's inputs need not end where those of the next model start.
    this.modelTable.endInput = new Int32Array(FIRST_CAPACITY);
  }

  get modelCount(): number {
    return this.modelTable.kindOf.length;
  }

  get routeCount(): number {
    return ROUTES_PER_INPUT * this.modelTable.modelOfInput.length;
  }

  get version(): number {
    return this.tree.version;
  }

  existing(models: Int32Array): Int32Array {
    const existing = models.filter((model) => this.nodes[model] !== undefined);
    return existing.sort((one, other) => this.orderOf(one) - this.orderOf(other));
  }

  orderOf(model: number): number {
    return this.nodeOf(model).order;
  }

  nodeOf(model: number): DynamicNode {
    return this.nodes[model] as DynamicNode;
  }

  pathOf(model: number): string {
    return pathOf(this.nodeOf(model));
  }

  pathOfRow(kind: number, row: number): string {
    return this.pathOf(this.rows[kind].models[row]);
  }

  senderOf(output: number): number {
    return (this.outputs[output] as DynamicPortNode).owner.model;
  }

  inputType(input: number): PortType {
    return (this.inputs[input] as DynamicPortNode).port.type;
  }

  /** Gives a new atomic model its number, its row and the numbers of its ports. */
  add(node: DynamicNode): void {
    const { modelTable } = this;
    const model = (node.model = this.slots.models.take());
    if (model === this.modelCount) {
      for (const name of ['kindOf', 'rowOf', 'firstInput', 'endInput', 'firstOutput'] as const) {
        modelTable[name] = grown(modelTable[name], 0);
      }
      this.hasGrown = true;
    }
    this.nodes[model] = node;
    const kind = (modelTable.kindOf[model] = modelTable.kindFor(node.definition as Atomic));
    const rows = (this.rows[kind] ??= { slots: new Slots(), models: [] });
    const row = (modelTable.rowOf[model] = rows.slots.take());
    rows.models[row] = model;
    if (row === modelTable.kinds[kind].rowCount) {
      modelTable.kinds[kind].rowCount = Math.max(FIRST_CAPACITY, 2 * row);
      this.hasGrown = true;
    }
    this.numberPorts(node);
  }

  remove({ model }: DynamicNode): void {
    this.freePorts(model);
    this.rows[this.modelTable.kindOf[model]].slots.giveBack(this.modelTable.rowOf[model]);
    this.slots.models.giveBack(model);
    this.nodes[model] = undefined;
  }

  /** Call this after a port array of the model has changed its size. */
  renumberPorts(node: DynamicNode): void {
    this.freePorts(node.model);
    this.numberPorts(node);
  }

  private numberPorts(node: DynamicNode): void {
    const { modelTable, slots } = this;
    const { model } = node;
    const inputs = node.portNodes(true);
    const outputs = node.portNodes(false);
    const firstInput = (modelTable.firstInput[model] = slots.inputs.take(inputs.length));
    const firstOutput = (modelTable.firstOutput[model] = slots.outputs.take(outputs.length));
    modelTable.endInput[model] = firstInput + inputs.length;
    this.outputCounts[model] = outputs.length;
    if (slots.inputs.end > modelTable.modelOfInput.length) {
      modelTable.modelOfInput = grown(modelTable.modelOfInput, slots.inputs.end);
      this.hasGrown = true;
    }
    modelTable.modelOfInput.fill(model, firstInput, firstInput + inputs.length);
    inputs.forEach((input, index) => (this.inputs[firstInput + index] = input));
    outputs.forEach((output, index) => (this.outputs[firstOutput + index] = output));
  }

  private freePorts(model: number): void {
    const { firstInput, endInput, firstOutput } = this.modelTable;
    this.slots.inputs.giveBack(firstInput[model], endInput[model] - firstInput[model]);
    this.slots.outputs.giveBack(firstOutput[model], this.outputCounts[model]);
    this.inputs.fill(undefined, firstInput[model], endInput[model]);
    this.outputs.fill(undefined, firstOutput[model], firstOutput[model] + this.outputCounts[model]);
  }
}
