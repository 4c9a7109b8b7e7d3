import { range } from '../../../native-free/columns.js';
import { ModelError, show } from '../../core/errors.js';
import type { Kernel } from '../../core/kernel/kernel.js';
import type { Network } from '../../core/kernel/layout/network.js';
import { Atomic } from '../../core/modelling/atomic.js';
import type { PlainState } from '../../core/modelling/behaviour.js';
import { fieldType } from '../../core/modelling/fields.js';
import { hint } from '../../core/names.js';
import type { FixedNode } from '../../core/structure/fixed-node.js';
import { findAtomic, findNode } from '../../core/structure/model-node.js';

/** The type of a plain copy of the state of an atomic model, as in `StateOf<typeof Server>`. */
export type StateOf<Kind extends Atomic> = PlainState<Kind['types']['state']>;

/** Read access to the models of a run. It is what a model file's `summary` is given. */
export interface States {
  /** The simulated time that the run has reached. */
  readonly time: number;
  /** A plain copy of one model's state. The path is dotted, without the root's name. */
  stateOf(path: string): Record<string, unknown>;
  /** The same, typed and checked by the model's definition. */
  stateOf<Kind extends Atomic>(path: string, kind: Kind): StateOf<Kind>;
  /** Plain copies of the states of all instances of a definition, in order of creation. */
  statesOf<Kind extends Atomic>(kind: Kind): Iterable<StateOf<Kind>>;
  /** @internal A copy of one field of all cells of a space. */
  cellFieldOf(path: string, field: string | undefined): Float64Array | unknown[];
}

/** Reads states from the tables of a kernel, or of several that share a network. */
export class KernelStates implements States {
  constructor(
    private readonly network: Network,
    readonly time: number,
    private readonly kernelOf: (model: number) => Kernel<Network>,
  ) {}

  stateOf(path: string): Record<string, unknown>;
  stateOf<Kind extends Atomic>(path: string, kind: Kind | undefined): StateOf<Kind>;
  stateOf(path: string, kind?: Atomic): Record<string, unknown> {
    const { model, definition } = findAtomic(this.network.root, path);
    if (kind !== undefined && checkKind(kind) !== definition) {
      throw new ModelError(
        `${show(path)} is an instance of ${show(definition.name)}, not of the given ${show(kind.name)}`,
      );
    }
    return readState(this.kernelOf(model), model);
  }

  cellFieldOf(path: string, name: string | undefined): Float64Array | unknown[] {
    const { root, modelTable } = this.network;
    const { definition, firstModel } = findNode(root, path) as FixedNode;
    if (definition instanceof Atomic || definition.lattice === undefined) {
      throw new ModelError(`${show(path)} is no cell space`);
    }
    const [kind, firstRow] = [modelTable.kindOf[firstModel], modelTable.rowOf[firstModel]];
    const names = modelTable.kinds[kind].definition.fields.map((field) => field.name);
    const field = name === undefined ? 0 : names.indexOf(name);
    const type = field < 0 ? undefined : fieldType(modelTable.kinds[kind].definition.fields[field].storage);
    if (type?.shape === undefined) {
      throw new ModelError(`The cells of ${show(path)} have no value ${show(name)}. ${hint(String(name), names)}`);
    }
    const { cells } = definition.lattice;
    const values = type.savedAs === 'values' ? new Array<unknown>(cells) : new Float64Array(cells);
    for (let cell = 0; cell < cells; cell++) {
      values[cell] = this.kernelOf(firstModel + cell).tables[kind].columns[field][firstRow + cell];
    }
    return values;
  }

  *statesOf<Kind extends Atomic>(kind: Kind): Iterable<StateOf<Kind>> {
    const { network } = this;
    checkKind(kind);
    const number = network.modelTable.kinds.findIndex(({ definition }) => definition === kind);
    for (const model of network.existing(range(0, network.modelCount))) {
      if (network.modelTable.kindOf[model] === number) yield readState(this.kernelOf(model), model) as StateOf<Kind>;
    }
  }
}

export function readState({ network, tables }: Kernel<Network>, model: number): Record<string, unknown> {
  const { kindOf, rowOf } = network.modelTable;
  return tables[kindOf[model]].plainState(rowOf[model], () => network.pathOf(model));
}

export function checkKind(kind: unknown): Atomic {
  if (kind instanceof Atomic) return kind as Atomic;
  throw new ModelError(`Expected a definition made by atomic(), not ${show(kind)}`);
}
