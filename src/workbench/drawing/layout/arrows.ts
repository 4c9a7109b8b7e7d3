// Routes the transitions of an atomic diagram as arrows. Arrows between the same two phases bow apart by the width of
// their labels, and loops stand above and below their phase in turn. An arrow that the user has bent keeps its bends.
import { isGiven, type AtomicDiagram, type Transition } from '../../../formats/diagrams/document.js';
import { groupBy } from '../../../formats/diagrams/phases.js';
import {
  between,
  centreOf,
  distance,
  middleOfLongest,
  overlap,
  viaOf,
  type Point,
  type Rectangle,
} from '../geometry.js';
import { labelBox, labelFor, sizeOfLabel } from '../labels.js';
import type { Line, Node } from '../types.js';

const LOOP_HEIGHT = 30;
/** A rounded corner reaches this share of the way to its control point. */
const BOW = 0.75;
/** Keeping labels apart takes time that is quadratic in their number. */
const MAX_LABELS_KEPT_APART = 200;

type ArrowPath = Pick<Line, 'points' | 'radius' | 'labelAt'>;

export function arrowLines(diagram: AtomicDiagram, nodes: readonly Node[]): Line[] {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const drawable = diagram.transitions.filter(({ from, to }) => byId.has(from) && byId.has(to));
  const bundles = groupBy(drawable, ({ id, from, to }) =>
    viaOf(diagram, id).length > 0 ? id : [from, to].sort().join(),
  );
  const lines = [...bundles.values()].flatMap((bundle) => {
    const labels = bundle.map(arrowLabel);
    return bundle.map(({ id, kind, from, to }, index) => {
      const source = byId.get(from) as Node;
      const target = byId.get(to) as Node;
      const via = viaOf(diagram, id);
      const path =
        via.length > 0
          ? bent(source, via, target)
          : from === to
            ? loop(source, labels, index)
            : bowed(source, target, labels, index);
      return { id, look: kind, from, to, via, label: labels[index], ...path };
    });
  });
  return lines.length > MAX_LABELS_KEPT_APART ? lines : withLabelsApart(lines, nodes);
}

/** Slides each label along its arrow to where it covers no node and no earlier label. The labels of loops stay put. */
function withLabelsApart(lines: readonly Line[], nodes: readonly Node[]): Line[] {
  const taken: Rectangle[] = [...nodes, ...lines.filter(isLoop).map(labelBox)];
  return lines.map((line) => {
    const { label, points, via, labelAt: usual } = line;
    if (label.length === 0 || isLoop(line)) return line;
    const along = (share: number): Point[] => points.slice(1).map((end, index) => between(points[index], end, share));
    const isFree = (labelAt: Point): boolean => !taken.some((box) => overlap(box, labelBox({ label, labelAt })));
    const placed = {
      ...line,
      labelAt: [usual, ...via, ...along(0.5), ...along(0.2), ...along(0.8)].find(isFree) ?? usual,
    };
    taken.push(labelBox(placed));
    return placed;
  });
}

export function isLoop({ from, to }: Line): boolean {
  return from === to;
}

/** The lines of a label: `?` marks an input, `!` an output and `/` an action, and a guard is in brackets. */
export function arrowLabel(arrow: Transition): string[] {
  const trigger = arrow.kind === 'external' ? `? ${labelFor(arrow.port ?? 'any input', 20)}` : '';
  const head = `${trigger} ${isGiven(arrow.guard) ? `[${labelFor(arrow.guard)}]` : ''}`.trim();
  return [
    head,
    arrow.kind === 'internal' && isGiven(arrow.output) ? `! ${labelFor(arrow.output.replace(/\bout\./g, ''))}` : '',
    isGiven(arrow.action) ? `/ ${labelFor(arrow.action)}` : '',
    arrow.kind === 'external' && arrow.keepSchedule === true ? 'keeps the schedule' : '',
  ].filter((line) => line !== '');
}

function bent(source: Node, via: readonly Point[], target: Node): ArrowPath {
  const points = [edgeOf(source, via[0]), ...via, edgeOf(target, via[via.length - 1])];
  // With one bend near the middle, the label goes on the bend, since it would look lopsided on either half.
  const [first, second] = [0, 1].map((index) => distance(points[index], points[index + 1]));
  const isEven = via.length === 1 && Math.abs(first - second) < Math.min(first, second) / 3;
  return { points, radius: 30, labelAt: isEven ? via[0] : middleOfLongest(via.length > 1 ? via : points) };
}

function bowed(source: Node, target: Node, labels: readonly string[][], index: number): ArrowPath {
  const [one, other] = (source.id < target.id ? [source, target] : [target, source]).map(centreOf);
  const length = distance(one, other) || 1;
  const across = { x: (one.y - other.y) / length, y: (other.x - one.x) / length };
  const widths = labels
    .map(sizeOfLabel)
    .map(({ width, height }) => 24 + Math.abs(across.x) * width + Math.abs(across.y) * height);
  const offset = sum(widths.slice(0, index)) + widths[index] / 2 - sum(widths) / 2;
  const middle = between(edgeOf(source, centreOf(target)), edgeOf(target, centreOf(source)));
  const [labelAt, corner] = [offset, offset / BOW].map((by) => ({
    x: middle.x + by * across.x,
    y: middle.y + by * across.y,
  }));
  return { points: [edgeOf(source, corner), corner, edgeOf(target, corner)], radius: Infinity, labelAt };
}

function loop(node: Node, labels: readonly string[][], index: number): ArrowPath {
  const up = index % 2 === 0 ? -1 : 1;
  const inner = labels.filter((_, other) => other < index && other % 2 === index % 2);
  const { x, y } = centreOf(node);
  const edge = y + (up * node.height) / 2;
  const far = edge + up * (LOOP_HEIGHT + sum(inner.map((label) => sizeOfLabel(label).height + 16)));
  const half = Math.min(18 + 12 * inner.length, node.width / 2 - 10);
  return {
    points: [
      { x: x - half, y: edge },
      { x: x - half, y: far },
      { x: x + half, y: far },
      { x: x + half, y: edge },
    ],
    radius: 18,
    labelAt: { x, y: far + up * (sizeOfLabel(labels[index]).height / 2 + 3) },
  };
}

/** The point where the line from a node's centre towards another point leaves the node. */
function edgeOf(node: Node, towards: Point): Point {
  const centre = centreOf(node);
  const reach = Math.max(
    Math.abs(towards.x - centre.x) / (node.width / 2 + 2),
    Math.abs(towards.y - centre.y) / (node.height / 2 + 2),
  );
  return reach === 0 ? centre : between(centre, towards, 1 / reach);
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
