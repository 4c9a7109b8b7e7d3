// The parts of a drawn diagram. `layout/` works them out from a document, and `svg/` draws them.
import type { Transition } from '../../formats/diagrams/document.js';
import type { phaseKind } from '../../formats/diagrams/phases.js';
import type { Point } from './geometry.js';

/** A port on the edge of a node. */
export interface Pin {
  readonly name: string;
  readonly label: string;
  readonly type: string;
  /** Whether couplings start here. Such a pin is on the node's right side. */
  readonly isSource: boolean;
  /** The distance from the node's top. */
  readonly y: number;
}

/** A phase, a component, a port of the diagram or a select flag, with its size but no position. */
export interface UnplacedNode {
  readonly id: string;
  readonly look: 'component' | 'coupled' | 'input' | 'output' | 'flag' | ReturnType<typeof phaseKind>;
  readonly title: string;
  readonly detail: string;
  readonly width: number;
  readonly height: number;
  readonly pins: readonly Pin[];
  readonly isInitial?: boolean;
}

/** A node with the position of its top left corner. */
export type Node = UnplacedNode & Point;

/** A transition or a coupling. */
export interface Line {
  readonly id: string;
  readonly look: Transition['kind'] | 'inside' | 'fromInput' | 'toOutput';
  /** The ids of the nodes at its ends. */
  readonly from: string;
  readonly to: string;
  readonly points: readonly Point[];
  /** The radius of its rounded corners. */
  readonly radius: number;
  /** The bends that the document stores. The other points are computed. */
  readonly via: readonly Point[];
  readonly label: readonly string[];
  readonly labelAt: Point;
}

/** A whole diagram, laid out. */
export interface Sheet {
  readonly nodes: readonly Node[];
  readonly lines: readonly Line[];
}
