export { cellSpace } from './cell-space.js';
export type { Neighbourhood } from './neighbourhood.js';
export { readCells } from './read-cells.js';
export type { Cell, PortsOf } from './spec.js';
