// Positions the nodes that a document's layout lacks. Nodes are ranked by breadth-first search along the lines, and
// each rank becomes a column below the nodes that have a position. The result is cruder than ELK's, but it is ready at
// once, so any document opens without a wait.
import type { Diagram } from '../../../formats/diagrams/document.js';
import { groupBy } from '../../../formats/diagrams/phases.js';
import { boundsOf, cornerOf, snap, type Point } from '../geometry.js';
import { memoizer } from '../memoize.js';
import type { Node, UnplacedNode } from '../types.js';
import { endsOf } from './couplings.js';

const MARGIN = 40;
const GAPS = { atomic: { x: 220, y: 140 }, coupled: { x: 100, y: 40 } };

const memoize = memoizer<Node>();

export function positionNodes(unplacedNodes: readonly UnplacedNode[], diagram: Diagram): Node[] {
  const corners = new Map(unplacedNodes.map(({ id }) => [id, cornerOf(diagram, id)]));
  const missing = unplacedNodes.filter(({ id }) => corners.get(id) === undefined);
  const nodes = (wanted: readonly UnplacedNode[]): Node[] =>
    wanted.map((each) => {
      const { x, y } = corners.get(each.id) as Point;
      return memoize(each, [x, y], () => ({ ...each, x, y }));
    });
  if (missing.length === 0) return nodes(unplacedNodes);

  const taken = boundsOf(nodes(unplacedNodes.filter(({ id }) => corners.get(id) !== undefined)));
  const gap = GAPS[diagram.kind];
  const limit = Math.max(5, Math.ceil(Math.sqrt(missing.length)));
  const columns = ranksOf(missing, diagram).flatMap((rank) => chunksOf(rank, limit));
  let top = taken.height === 0 ? MARGIN : taken.y + taken.height + gap.y;
  for (const band of chunksOf(columns, limit)) {
    let x = MARGIN;
    let bottom = top;
    for (const column of band) {
      let y = top;
      for (const { id, height } of column) {
        corners.set(id, snap({ x, y }));
        y += height + gap.y;
      }
      x += Math.max(...column.map(({ width }) => width)) + gap.x;
      bottom = Math.max(bottom, y);
    }
    top = bottom + MARGIN;
  }
  return nodes(unplacedNodes);
}

/**
 * Groups nodes by their distance from the initial phase, or from a node that no line leads to. Outputs and flags come
 * last.
 */
function ranksOf(unplacedNodes: readonly UnplacedNode[], diagram: Diagram): UnplacedNode[][] {
  const links = diagram.kind === 'atomic' ? diagram.transitions : diagram.couplings.map(endsOf(diagram));
  const onward = groupBy(links, ({ from }) => from);
  const reached = new Set(links.map(({ to }) => to));
  const ranks = new Map<string | undefined, number>();
  const starts = unplacedNodes.filter(({ id, isInitial }) => isInitial ?? !reached.has(id));
  for (const roots of [starts, ...unplacedNodes.map((each) => [each])]) {
    const queue: (string | undefined)[] = roots.map(({ id }) => id).filter((id) => !ranks.has(id));
    for (const id of queue) ranks.set(id, 0);
    for (const id of queue) {
      for (const { to } of onward.get(id) ?? []) {
        if (ranks.has(to)) continue;
        ranks.set(to, (ranks.get(id) as number) + 1);
        queue.push(to);
      }
    }
  }
  const last = unplacedNodes.length;
  const rankOf = ({ id, look }: UnplacedNode): number =>
    look === 'output' || look === 'flag' ? last : (ranks.get(id) as number);
  return [...groupBy(unplacedNodes, rankOf)].sort(([one], [other]) => one - other).map(([, rank]) => rank);
}

function chunksOf<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}
