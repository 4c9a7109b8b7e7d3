import { isAtomic, pathOf, type ModelNode, type PortNode } from './model-node.js';

/** One end of a coupling: a port of a component, or of the coupled model itself. */
export interface CouplingEnd {
  /** The name of the component. Null stands for the coupled model itself. */
  readonly component: string | null;
  /** The name of the port. */
  readonly port: string;
}

/** One level of a model, as plain data. The ports of an array are named like `link[2]`. */
export interface Structure {
  /** The dotted path of the model. The root's is empty. */
  readonly path: string;
  /** The name of its definition. */
  readonly definition: string;
  /** Whether it is an atomic model, and not a coupled one. */
  readonly isAtomic: boolean;
  /** The number of atomic models, at any depth. */
  readonly atomics: number;
  /** The names of its input ports. */
  readonly inputs: string[];
  /** The names of its output ports. */
  readonly outputs: string[];
  /** The names of an atomic model's fields. */
  readonly fields: string[];
  /** The names of a coupled model's components, in the order in which they were added. */
  readonly components: string[];
  /** The couplings of this level, and whether each has a transfer function. */
  readonly couplings: { readonly from: CouplingEnd; readonly to: CouplingEnd; readonly hasTransfer: boolean }[];
}

export function describeNode(node: ModelNode): Structure {
  const components: string[] = [];
  const couplings: Structure['couplings'] = [];
  const endOf = ({ owner: { name }, label }: PortNode, isOwn: boolean): CouplingEnd => ({
    component: isOwn ? null : name,
    port: label,
  });
  const addCouplings = (from: PortNode): void => {
    for (const [to, transfer] of from.links()) {
      couplings.push({
        from: endOf(from, from.isInput),
        to: endOf(to, !to.isInput),
        hasTransfer: transfer !== undefined,
      });
    }
  };
  node.portNodes(true).forEach(addCouplings);
  for (const child of node.children()) {
    components.push(child.name);
    child.portNodes(false).forEach(addCouplings);
  }
  const { definition, atomics } = node;
  const [inputs, outputs] = [true, false].map((isInput) => node.portNodes(isInput).map(({ label }) => label));
  const fields = 'fields' in definition ? definition.fields.map(({ name }) => name) : [];
  return {
    path: pathOf(node),
    definition: definition.name,
    isAtomic: isAtomic(node),
    atomics,
    inputs,
    outputs,
    fields,
    components,
    couplings,
  };
}
