import type { Diagram } from '../../formats/diagrams/document.js';

export const GRID = 10;
const NO_BENDS: readonly Point[] = [];

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Rectangle extends Point {
  readonly width: number;
  readonly height: number;
}

/** Rounds a point to the grid. Adding 0 turns -0 into 0. */
export function snap({ x, y }: Point): Point {
  return { x: GRID * Math.round(x / GRID) + 0, y: GRID * Math.round(y / GRID) + 0 };
}

export function shifted({ x, y }: Point, by: Point): Point {
  return { x: x + by.x, y: y + by.y };
}

export function distance(one: Point, other: Point): number {
  return Math.hypot(one.x - other.x, one.y - other.y);
}

/** The point at a share of the way from one point to the other. */
export function between(one: Point, other: Point, share = 0.5): Point {
  return { x: one.x + share * (other.x - one.x), y: one.y + share * (other.y - one.y) };
}

export function centreOf({ x, y, width, height }: Rectangle): Point {
  return { x: x + width / 2, y: y + height / 2 };
}

export function overlap(one: Rectangle, other: Rectangle): boolean {
  const meets = (at: 'x' | 'y', size: 'width' | 'height'): boolean =>
    one[at] <= other[at] + other[size] && other[at] <= one[at] + one[size];
  return meets('x', 'width') && meets('y', 'height');
}

/** The smallest rectangle that holds the points and rectangles, with a margin around it. */
export function boundsOf(parts: readonly (Point & Partial<Rectangle>)[], margin = 0): Rectangle {
  let [left, top, right, bottom] = parts.length === 0 ? [0, 0, 0, 0] : [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y, width = 0, height = 0 } of parts) {
    left = Math.min(left, x);
    top = Math.min(top, y);
    right = Math.max(right, x + width);
    bottom = Math.max(bottom, y + height);
  }
  return { x: left - margin, y: top - margin, width: right - left + 2 * margin, height: bottom - top + 2 * margin };
}

/** An SVG path through the points, with rounded corners. */
export function pathThrough(points: readonly Point[], radius: number): string {
  const spell = ({ x, y }: Point): string => `${+x.toFixed(1)} ${+y.toFixed(1)}`;
  const steps = points.map((at, index) => {
    if (index === 0 || index === points.length - 1) return `${index === 0 ? 'M' : 'L'}${spell(at)}`;
    const [entry, exit] = [points[index - 1], points[index + 1]].map((other) =>
      between(at, other, Math.min(0.5, radius / (distance(at, other) || 1))),
    );
    return `L${spell(entry)}Q${spell(at)} ${spell(exit)}`;
  });
  return steps.join('');
}

/** The middle of the longest piece of a polyline. */
export function middleOfLongest(points: readonly Point[]): Point {
  const lengths = points.slice(1).map((at, index) => distance(points[index], at));
  const longest = lengths.reduce((best, length, index) => (length > lengths[best] ? index : best), 0);
  return between(points[longest], points[longest + 1]);
}

// An id may be "constructor", so these two look only at the layout's own keys.

/** The position that the document stores for a node, if it has one. */
export function cornerOf({ layout }: Diagram, id: string): Point | undefined {
  return Object.hasOwn(layout, id) && 'x' in layout[id] ? layout[id] : undefined;
}

/** The bends that the document stores for a line. */
export function viaOf({ layout }: Diagram, id: string): readonly Point[] {
  return Object.hasOwn(layout, id) && 'via' in layout[id] ? layout[id].via : NO_BENDS;
}
