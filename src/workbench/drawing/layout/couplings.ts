// Routes the couplings of a coupled diagram as lines of horizontal and vertical pieces.
import { isGiven, type CoupledDiagram, type Coupling } from '../../../formats/diagrams/document.js';
import { middleOfLongest, viaOf, type Point } from '../geometry.js';
import { labelFor } from '../labels.js';
import { memoizer } from '../memoize.js';
import type { Line, Node } from '../types.js';
import { HEAD_HEIGHT } from './nodes.js';

/** The least length of a line's piece next to a port. */
const STUB = 16;
/** The distance between the lines of neighbouring ports. */
const LANE = 8;

const memoize = memoizer<Line>();

/** Returns a function that gives the ids of the nodes at the ends of a coupling. */
export function endsOf({
  inputs,
  outputs,
}: CoupledDiagram): (coupling: Coupling) => Partial<Pick<Line, 'from' | 'to'>> {
  const [ins, outs] = [inputs, outputs].map((ports) => new Map(ports.map(({ name, id }) => [name, id])));
  return ({ from, to }) => ({
    from: from.component ?? ins.get(from.port) ?? outs.get(from.port),
    to: to.component ?? outs.get(to.port) ?? ins.get(to.port),
  });
}

/** A coupling to a missing node is left out. One to a missing port ends at the node's title. */
export function couplingLines(diagram: CoupledDiagram, nodes: readonly Node[]): Line[] {
  const byId = new Map<string | undefined, Node>(nodes.map((node) => [node.id, node]));
  const ends = endsOf(diagram);
  return diagram.couplings.flatMap((coupling): Line | [] => {
    const { from, to } = ends(coupling);
    const source = byId.get(from);
    const target = byId.get(to);
    const via = viaOf(diagram, coupling.id);
    if (source === undefined || target === undefined) return [];
    return memoize(coupling, [source, target, via], () => lineOf(coupling, source, via, target));
  });
}

function lineOf({ id, from, to, transfer }: Coupling, source: Node, via: readonly Point[], target: Node): Line {
  const start = portPosition(source, from.port, true);
  const end = portPosition(target, to.port, false);
  const points = orthogonalPath(start, via.length > 0 ? via : detour(start, end, source, target), end);
  return {
    id,
    from: source.id,
    to: target.id,
    points,
    via,
    radius: 8,
    labelAt: middleOfLongest(points),
    look: from.component === undefined ? 'fromInput' : to.component === undefined ? 'toOutput' : 'inside',
    label: isGiven(transfer) ? [labelFor(transfer)] : [],
  };
}

export function portPosition(node: Node, port: string, isSource: boolean): Point {
  const pin = node.pins.find((each) => each.name === port && each.isSource === isSource);
  return { x: node.x + (isSource ? node.width : 0), y: node.y + (pin?.y ?? HEAD_HEIGHT / 2) };
}

/**
 * The bends of a line that the user has not bent. Each port has a lane of its own, so that the lines of two ports do
 * not merge.
 */
function detour(start: Point, end: Point, source: Node, target: Node): Point[] {
  const [out, into] = [start.y - source.y, end.y - target.y].map((y) => LANE * Math.max(0, (y - HEAD_HEIGHT) / 20 - 1));
  if (end.x - start.x >= 2 * STUB) {
    const x = (start.x + end.x) / 2 + (end.y > start.y ? -1 : 1) * (out + into);
    return [{ x: Math.min(Math.max(x, start.x + STUB), end.x - STUB), y: end.y }];
  }
  const [upper, lower] = source.y < target.y ? [source, target] : [target, source];
  const room = lower.y - upper.y - upper.height;
  const y =
    room >= 2 * STUB ? lower.y - room / 2 : Math.max(upper.y + upper.height, lower.y + lower.height) + 20 + out + into;
  return [
    { x: start.x + STUB + out, y },
    { x: end.x - STUB - into, y },
  ];
}

/**
 * Joins the points by horizontal and vertical pieces, leaving and arriving horizontally. It drops any point within a
 * straight piece, which could make the line double back.
 */
function orthogonalPath(start: Point, via: readonly Point[], end: Point): Point[] {
  const points = [start];
  const add = (at: Point): void => {
    const before = points.at(-2);
    const last = points[points.length - 1];
    const isInLine = (axis: 'x' | 'y'): boolean => before?.[axis] === last[axis] && last[axis] === at[axis];
    if (isInLine('x') || isInLine('y')) points.pop();
    if (points[points.length - 1].x !== at.x || points[points.length - 1].y !== at.y) points.push(at);
  };
  for (const at of via) [{ x: at.x, y: points[points.length - 1].y }, at].forEach(add);
  [{ x: points[points.length - 1].x, y: end.y }, end].forEach(add);
  return points.length > 1 ? points : [start, end];
}
