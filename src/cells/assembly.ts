import type { Atomic } from '../core/modelling/atomic.js';
import { CompositionBuilder } from '../core/modelling/composition/builder.js';
import type { PortHolder } from '../core/modelling/composition/endpoints.js';
import { cellAt, type Lattice } from '../core/modelling/composition/lattice.js';
import { emptyComposition } from '../core/modelling/coupled.js';
import { Coupled, type Definition } from '../core/modelling/definition.js';
import type { Ports } from '../core/modelling/ports.js';
import { Hierarchy } from '../core/structure/hierarchy.js';

/** Describes one instance of a cell space in a model. */
export interface SpaceInfo {
  readonly path: string;
  readonly shape: readonly number[];
  /** The names of the fields that neighbours see. */
  readonly values: readonly string[];
}

/**
 * Builds the coupled model that holds the cells. `wire` adds the couplings to the ports of the space. Its `holderAt`
 * returns the ports of the cell at some coordinates, or undefined if there is no such cell.
 */
export function assembleSpace(
  name: string,
  cell: Atomic,
  ports: { readonly inputs: Ports; readonly outputs: Ports },
  wire: (builder: CompositionBuilder, holderAt: (place: readonly number[]) => PortHolder | undefined) => void,
): Coupled {
  const lattice = cell.lattice as Lattice;
  const composition = emptyComposition(name, ports);
  const builder = new CompositionBuilder(composition);
  const holderOf = builder.addCells(cell, lattice);
  wire(builder, (place) => (cellAt(place, lattice.shape) < 0 ? undefined : holderOf(cellAt(place, lattice.shape))));
  builder.close();
  return new Coupled(composition);
}

/** Lists the cell spaces of a model, in order of creation. */
export function spacesOf(model: Definition): SpaceInfo[] {
  return new Hierarchy(model).scopes.flatMap((scope) => {
    const { lattice, batches } = scope.composition;
    if (lattice === undefined) return [];
    const names: string[] = [];
    for (let at = scope; at.parent !== undefined; at = at.parent) names.unshift(at.name);
    const values = (batches[0].part as Atomic).fields.slice(0, lattice.sharedFields).map(({ name }) => name);
    return { path: names.join('.'), shape: lattice.shape, values };
  });
}
