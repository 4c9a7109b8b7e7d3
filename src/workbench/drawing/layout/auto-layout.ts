// The editor's "Lay out" command, which leaves the work to the layered algorithm of the Eclipse Layout Kernel (ELK).
import type { ElkExtendedEdge, ElkNode } from 'elkjs/lib/elk-api.js';
import type { Diagram } from '../../../formats/diagrams/document.js';
import { groupBy } from '../../../formats/diagrams/phases.js';
import { shifted, type Point } from '../geometry.js';
import { sizeOfLabel } from '../labels.js';
import { extentOf } from '../sheet.js';
import type { Node, Sheet } from '../types.js';
import { isLoop } from './arrows.js';
import { runLayout } from './elk.js';

const COMMON = {
  'elk.algorithm': 'layered',
  'elk.padding': '[top=40,left=40,bottom=40,right=40]',
  'elk.layered.cycleBreaking.strategy': 'DEPTH_FIRST',
  'elk.spacing.componentComponent': '50',
  'elk.edgeLabels.inline': 'true',
};
const OPTIONS = {
  atomic: {
    'elk.direction': 'DOWN',
    'elk.edgeRouting': 'POLYLINE',
    'elk.spacing.nodeNode': '70',
    'elk.spacing.edgeEdge': '24',
    'elk.spacing.edgeNode': '30',
  },
  coupled: {
    'elk.spacing.nodeNode': '40',
    'elk.layered.spacing.nodeNodeBetweenLayers': '70',
    'elk.layered.spacing.edgeNodeBetweenLayers': '24',
  },
};
/** A coupled diagram with more nodes than this is wrapped into rows. */
const MAX_IN_A_ROW = 12;

/** Computes a new position for every node, and new bends for every line. */
export async function layOut(diagram: Diagram, { nodes, lines }: Sheet): Promise<Diagram['layout']> {
  const couplings = new Map(diagram.kind === 'coupled' ? diagram.couplings.map((each) => [each.id, each]) : []);
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const endOf = (id: string, port: string | undefined, isSource: boolean): string => {
    const pin = byId.get(id)?.pins.findIndex((each) => each.name === port && each.isSource === isSource) ?? -1;
    return pin < 0 ? id : `${id} ${pin}`;
  };
  const loops = groupBy(lines.filter(isLoop), ({ from }) => from);
  // ELK is given each node together with its loops, so that the loops keep their shape.
  const extents = new Map(
    nodes.map((node) => [node.id, extentOf({ nodes: [node], lines: loops.get(node.id) ?? [] }, 0)]),
  );
  const edges = lines
    .filter((line) => !isLoop(line))
    .map(({ id, from, to, label }): ElkExtendedEdge => ({
      id,
      labels: label.length === 0 ? [] : [{ text: id, ...sizeOfLabel(label), layoutOptions: COMMON }],
      sources: [endOf(from, couplings.get(id)?.from.port, true)],
      targets: [endOf(to, couplings.get(id)?.to.port, false)],
    }));
  const wraps = diagram.kind === 'coupled' && nodes.length > MAX_IN_A_ROW;
  const layoutOptions = {
    ...COMMON,
    ...OPTIONS[diagram.kind],
    'elk.layered.wrapping.strategy': wraps ? 'MULTI_EDGE' : 'OFF',
  };
  const laid = await runLayout({
    id: ' ',
    layoutOptions,
    children: nodes.map((node) => childOf({ ...node, ...extents.get(node.id) })),
    edges,
  });
  const rounded = ({ x = 0, y = 0 }: Partial<Point>): Point => ({ x: Math.round(x), y: Math.round(y) });
  const layout: Diagram['layout'] = {};
  for (const { id, x = 0, y = 0 } of laid.children ?? []) {
    const node = byId.get(id) as Node;
    const extent = extents.get(id) as Point;
    const by = { x: x - extent.x, y: y - extent.y };
    layout[id] = rounded(shifted(node, by));
    for (const { id: loop, via } of loops.get(id) ?? []) {
      if (via.length > 0) layout[loop] = { via: via.map((at) => rounded(shifted(at, by))) };
    }
  }
  for (const { id, sections = [] } of laid.edges ?? []) {
    const via = sections.flatMap(({ bendPoints = [] }) => bendPoints.map(rounded));
    if (via.length > 0) layout[id] = { via };
  }
  return layout;
}

function childOf({ id, width, height, pins }: Node): ElkNode {
  const ports = pins.map(({ isSource, y }, index) => ({
    id: `${id} ${index}`,
    x: isSource ? width : 0,
    y,
    width: 0,
    height: 0,
    layoutOptions: { 'elk.port.side': isSource ? 'EAST' : 'WEST' },
  }));
  return { id, width, height, ports, layoutOptions: { 'elk.portConstraints': pins.length > 0 ? 'FIXED_POS' : 'FREE' } };
}
