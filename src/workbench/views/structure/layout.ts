// Lays out the structure view as nested boxes, with the layered algorithm of the Eclipse Layout Kernel (ELK).
import type { ElkExtendedEdge, ElkNode, ElkPort } from 'elkjs/lib/elk-api.js';
import type { Box, Level } from '../../../server/shared/protocol.js';
import { shorten } from '../../../core/tracing/value-text.js';
import type { Point } from '../../drawing/geometry.js';
import { runLayout } from '../../drawing/layout/elk.js';

export const TITLE_HEIGHT = 26;
const ATOMIC_HEAD = 46;
const PORT_HEIGHT = 15;
/** A side of a box with more ports than this shows them as one. */
const MAX_PORTS = 10;
const LETTER_WIDTH = 6.2;

export interface PlacedPort extends Point {
  readonly id: string;
  readonly label: string;
  readonly isInput: boolean;
}

export interface PlacedBox extends Point {
  readonly box: Box;
  /** Only an open box has its level. */
  readonly level: Level | undefined;
  readonly width: number;
  readonly height: number;
  /** The ports' positions are relative to the box's corner. */
  readonly ports: readonly PlacedPort[];
}

export interface Wire {
  readonly from: string;
  readonly to: string;
  readonly points: readonly Point[];
}

/** Outer boxes come before inner ones, and the first box holds all the others. */
export interface Drawing {
  readonly boxes: readonly PlacedBox[];
  readonly wires: readonly Wire[];
}

export function portId(box: Box, isInput: boolean, label: string): string {
  const labels = isInput ? box.inputs : box.outputs;
  return `${isInput ? 'in' : 'out'}${labels.length > MAX_PORTS ? 0 : labels.indexOf(label)} ${box.path}`;
}

/** `levels` has the open boxes, by path. */
export async function layOut(top: Box, levels: ReadonlyMap<string, Level>): Promise<Drawing> {
  const laid = await runLayout({ id: 'all', children: [nodeOf(top, levels)] });
  const drawing = { boxes: [] as PlacedBox[], wires: [] as Wire[] };
  const place = (node: ElkNode, box: Box, { x, y }: Point): void => {
    const { width = 0, height = 0, children = [], edges = [] } = node;
    const level = levels.get(box.path);
    const spots = new Map(node.ports?.map((port) => [port.id, port]));
    const ports = portsOf(box).map((port) => ({ ...port, x: port.isInput ? 0 : width, y: spots.get(port.id)?.y ?? 0 }));
    drawing.boxes.push({ box, level, x, y, width, height, ports });
    for (const { sources, targets, sections = [] } of edges) {
      const points = sections.flatMap(({ startPoint, bendPoints = [], endPoint }) => [
        startPoint,
        ...bendPoints,
        endPoint,
      ]);
      drawing.wires.push({
        from: sources[0],
        to: targets[0],
        points: points.map((at) => ({ x: x + at.x, y: y + at.y })),
      });
    }
    for (const child of children) {
      const inner = level?.components.find(({ path }) => `box ${path}` === child.id) as Box;
      place(child, inner, { x: x + (child.x ?? 0), y: y + (child.y ?? 0) });
    }
  };
  place((laid.children as ElkNode[])[0], top, { x: 0, y: 0 });
  return drawing;
}

function portsOf(box: Box): Omit<PlacedPort, keyof Point>[] {
  return [true, false].flatMap((isInput) => {
    const labels = isInput ? box.inputs : box.outputs;
    const shown = labels.length > MAX_PORTS ? [`${labels.length} ${isInput ? 'inputs' : 'outputs'}`] : labels;
    return shown.map((label) => ({ id: portId(box, isInput, label), isInput, label: shorten(label, 20) }));
  });
}

function nodeOf(box: Box, levels: ReadonlyMap<string, Level>): ElkNode {
  const level = levels.get(box.path);
  const sides = [true, false].map((isInput) => portsOf(box).filter((port) => port.isInput === isInput));
  const [left, right] = sides.map((side) => LETTER_WIDTH * Math.max(0, ...side.map(({ label }) => label.length)));
  const width = Math.max(150, left + right + 30, 7.2 * Math.min(box.name.length, 30) + 70);
  const height = ATOMIC_HEAD + PORT_HEIGHT * Math.max(sides[0].length, sides[1].length) + 4;
  const ports = sides.flatMap((side) =>
    side.map(({ id, isInput }, index): ElkPort => {
      const layoutOptions = { 'elk.port.side': isInput ? 'WEST' : 'EAST' };
      return {
        id,
        x: isInput ? 0 : width,
        y: ATOMIC_HEAD + PORT_HEIGHT * (index + 0.5),
        width: 0,
        height: 0,
        layoutOptions,
      };
    }),
  );
  const id = `box ${box.path}`;
  if (level === undefined || level.components.length === 0) {
    return { id, width, height, ports, layoutOptions: { 'elk.portConstraints': 'FIXED_POS' } };
  }
  const layoutOptions = {
    'elk.algorithm': 'layered',
    'elk.portConstraints': 'FIXED_SIDE',
    'elk.padding': `[top=${TITLE_HEIGHT + 16},left=${left + 18},bottom=18,right=${right + 18}]`,
    'elk.nodeSize.constraints': 'MINIMUM_SIZE',
    'elk.nodeSize.minimum': `(${level.total > level.components.length ? width + 170 : width},${height})`,
    'elk.spacing.portPort': String(PORT_HEIGHT + 3),
    'elk.spacing.edgeEdge': '6',
    'elk.layered.spacing.edgeEdgeBetweenLayers': '6',
    'elk.layered.spacing.nodeNodeBetweenLayers': '44',
    'elk.layered.cycleBreaking.strategy': 'MODEL_ORDER',
    'elk.layered.wrapping.strategy': level.components.length > 5 ? 'MULTI_EDGE' : 'OFF',
    'elk.layered.nodePlacement.strategy': level.components.length > 5 ? 'SIMPLE' : 'BRANDES_KOEPF',
    'elk.aspectRatio': '1.8',
  };
  return {
    id,
    ports,
    layoutOptions,
    children: level.components.map((each) => nodeOf(each, levels)),
    edges: edgesOf(level),
  };
}

/** Couplings between the same two ports are drawn once. */
function edgesOf(level: Level): ElkExtendedEdge[] {
  const edges = level.couplings.map(([from, output, to, input]) => {
    const source = portId(level.components[from] ?? level, from < 0, output);
    const target = portId(level.components[to] ?? level, to >= 0, input);
    return { id: JSON.stringify([source, target]), sources: [source], targets: [target] };
  });
  return [...new Map(edges.map((edge) => [edge.id, edge])).values()];
}
