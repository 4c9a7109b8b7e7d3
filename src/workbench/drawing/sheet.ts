// Turns a diagram into shapes with positions, for the editor, the diagram view of a run and exported pictures alike.
import type { Diagram } from '../../formats/diagrams/document.js';
import type { Diagrams } from '../../formats/diagrams/interfaces.js';
import { boundsOf, overlap, type Rectangle } from './geometry.js';
import { labelBox } from './labels.js';
import { arrowLines } from './layout/arrows.js';
import { couplingLines } from './layout/couplings.js';
import { positionNodes } from './layout/default-positions.js';
import { unplacedNodesOf } from './layout/nodes.js';
import { memoizer } from './memoize.js';
import type { Sheet, UnplacedNode } from './types.js';

const MAX_NODES_WITHOUT_CULLING = 100;

const memoize = memoizer<Rectangle>();

export function sheetOf(diagram: Diagram, path: string, diagrams: Diagrams): Sheet {
  return arrange(diagram, unplacedNodesOf(diagram, path, diagrams));
}

/**
 * Positions the nodes and routes the lines. The editor calls it alone during a drag, when the nodes' sizes stay the
 * same.
 */
export function arrange(diagram: Diagram, unplacedNodes: readonly UnplacedNode[]): Sheet {
  const nodes = positionNodes(unplacedNodes, diagram);
  return { nodes, lines: diagram.kind === 'atomic' ? arrowLines(diagram, nodes) : couplingLines(diagram, nodes) };
}

/** The rectangle that holds all nodes, lines and labels. */
export function extentOf({ nodes, lines }: Sheet, margin: number): Rectangle {
  return boundsOf([...nodes, ...lines.flatMap((line) => [...line.points, labelBox(line)])], margin);
}

/**
 * Leaves out the shapes that lie outside an area. A small sheet is returned whole, since culling it would gain nothing.
 */
export function partWithin(sheet: Sheet, area: Rectangle): Sheet {
  if (sheet.nodes.length <= MAX_NODES_WITHOUT_CULLING) return sheet;
  return {
    nodes: sheet.nodes.filter((node) => overlap(node, area)),
    lines: sheet.lines.filter((line) =>
      overlap(
        memoize(line, [], () => boundsOf(line.points)),
        area,
      ),
    ),
  };
}
