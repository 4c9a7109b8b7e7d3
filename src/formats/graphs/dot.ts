// Writes the outline of a model in Graphviz's DOT language.
import type { CouplingEnd } from '../../core/structure/description.js';
import { fitForXml } from '../../core/tracing/escaping.js';
import { shorten } from '../../core/tracing/value-text.js';
import { describeMembers, describeShares, sharesOf, spellCount, type Placement, type Shares } from './labels.js';
import type { Box, Inside } from './outline.js';

/** The colours are light, so that black text stays readable on them. */
const WORKER_COLOURS = ['#a6cee3', '#fdbf6f', '#b2df8a', '#fb9a99', '#cab2d6', '#ffff99', '#8dd3c7', '#fccde5'];
const LONGEST_LINE = 48;
const MOST_NAMED_PAIRS = 2;
/** In a coupled model with more edges than this, the edges are not labelled with their ports. */
const MOST_NAMED_EDGES = 40;

/** A graph in DOT, with its numbers of nodes and edges. */
export interface Dot {
  readonly text: string;
  readonly nodes: number;
  readonly edges: number;
}

/** All couplings from one node to another. */
interface Edge {
  count: number;
  hasTransfer: boolean;
  readonly pairs: Set<string>;
}

/**
 * Gives the node at which an edge meets a port of a box, and the port's name, which is empty if the node already shows
 * it.
 */
type Anchor = (port: string, isInput: boolean) => readonly [node: string, port: string];

/** With a `placement`, each box is coloured by the workers that its atomic models are on. */
export function toDot(root: Box, placement?: Placement): Dot {
  const writer = new DotWriter(placement);
  writer.addBox(root, '  ');
  const text = [
    'digraph {',
    '  graph [rankdir=LR, fontname=Helvetica, fontsize=12, labeljust=l, style=rounded, color="#888888", ranksep=0.3];',
    '  node [shape=box, style=filled, fillcolor="#f2f2f2", fontname=Helvetica, fontsize=11, margin="0.15,0.06"];',
    '  edge [color="#555555", arrowsize=0.7, fontname=Helvetica, fontsize=9];',
    ...writer.lines,
    ...writer.edgeLines,
    '}\n',
  ].join('\n');
  return { text, nodes: writer.nodes, edges: writer.edgeLines.length };
}

/** Collects the lines of a graph. An opened box becomes a cluster, and any other box becomes a node. */
class DotWriter {
  readonly lines: string[] = [];
  /**
   * Edges are written outside all clusters, since Graphviz would pull both ends of an edge into a cluster that lists
   * it.
   */
  readonly edgeLines: string[] = [];
  nodes = 0;

  constructor(private readonly placement: Placement | undefined) {}

  addBox({ members, inside }: Box, indent: string): Anchor {
    if (inside !== undefined && inside.boxes.length > 0) {
      this.lines.push(`${indent}subgraph cluster${this.lines.length} {`);
      this.lines.push(`${indent}  label=${quote([describeMembers(members).slice(0, -1).join(': ')])};`);
      const anchor = this.addInside(inside, `${indent}  `);
      this.lines.push(`${indent}}`);
      return anchor;
    }
    const shares = this.placement === undefined ? [] : sharesOf(members, this.placement);
    const styles = [...(members.length > 1 ? ['peripheries=2'] : []), ...fillOf(shares)];
    if (members.some(({ isAtomic }) => !isAtomic)) styles.push('penwidth=2');
    const node = this.addNode([...describeMembers(members), ...describeShares(shares)], styles, indent);
    return (port) => [node, port];
  }

  private addInside({ boxes, inputs, outputs, couplings }: Inside, indent: string): Anchor {
    const [inputNodes, outputNodes] = [inputs, outputs].map((ports) => this.addPorts(ports, indent));
    const own: Anchor = (port, isInput) => [(isInput ? inputNodes : outputNodes).get(port) as string, ''];
    const anchors = new Map<string | null, Anchor>();
    for (const box of boxes) {
      const anchor = this.addBox(box, indent);
      for (const { name } of box.members) anchors.set(name, anchor);
    }
    const locate = ({ component, port }: CouplingEnd, isTarget: boolean): ReturnType<Anchor> =>
      component === null ? own(port, !isTarget) : (anchors.get(component) as Anchor)(port, isTarget);

    const edges = new Map<string, Edge>();
    for (const { from, to, hasTransfer } of couplings) {
      const [tail, fromPort] = locate(from, false);
      const [head, toPort] = locate(to, true);
      const ends = `${tail} -> ${head}`;
      const edge = edges.get(ends) ?? { count: 0, hasTransfer, pairs: new Set() };
      if (edge.count++ === 0) edges.set(ends, edge);
      edge.hasTransfer ||= hasTransfer;
      if (edge.pairs.size <= MOST_NAMED_PAIRS) edge.pairs.add([fromPort, toPort].filter(Boolean).join(' → '));
    }
    for (const [ends, edge] of edges) {
      this.edgeLines.push(`  ${ends} [${styleOf(edge, edges.size <= MOST_NAMED_EDGES).join(', ')}];`);
    }
    return own;
  }

  /** Adds the nodes for the ports of an opened box, and returns the node of each port. */
  private addPorts(names: ReadonlyMap<string, string>, indent: string): Map<string, string> {
    const styles = ['shape=ellipse', 'fillcolor=white', 'fontsize=9', 'width=0.3', 'height=0.25', 'margin=0.02'];
    const nodes = new Map([...new Set(names.values())].map((name) => [name, this.addNode([name], styles, indent)]));
    return new Map([...names].map(([port, name]) => [port, nodes.get(name) as string]));
  }

  private addNode(label: readonly string[], styles: readonly string[], indent: string): string {
    const node = `n${this.nodes++}`;
    this.lines.push(`${indent}${node} [${[`label=${quote(label)}`, ...styles].join(', ')}];`);
    return node;
  }
}

function styleOf({ count, hasTransfer, pairs }: Edge, namesPorts: boolean): string[] {
  const label = namesPorts && pairs.size <= MOST_NAMED_PAIRS ? [...pairs].filter(Boolean) : [];
  if (count > Math.max(1, label.length)) label.push(`× ${spellCount(count)}`);
  return [
    `label=${quote(label)}`,
    ...(count > 1 ? [`penwidth=${Math.min(3, 1 + Math.log10(count) / 2).toFixed(1)}`] : []),
    ...(hasTransfer ? ['style=dashed'] : []),
  ];
}

/** Fills a node with a stripe for each worker, as wide as that worker's share of the models. */
function fillOf(shares: Shares): string[] {
  const colourOf = (worker: number): string => WORKER_COLOURS[worker % WORKER_COLOURS.length];
  if (shares.length <= 1) return shares.map(([worker]) => `fillcolor="${colourOf(worker)}"`);
  const total = shares.reduce((sum, [, atomics]) => sum + atomics, 0);
  // The widths are rounded down, since Graphviz refuses widths that add up to more than 1.
  const stripes = shares.map(
    ([worker, atomics]) =>
      `${colourOf(worker)};${(Math.max(1, Math.floor((1e6 * atomics) / total) - 1) / 1e6).toFixed(6)}`,
  );
  return ['style=striped', `fillcolor="${stripes.join(':')}"`];
}

/** Quotes the lines of a label. Graphviz interprets both backslash escapes and HTML entities, so both are escaped. */
function quote(lines: readonly string[]): string {
  const spell = (line: string): string =>
    fitForXml(shorten(line, LONGEST_LINE))
      .replace(/[\t\n\r]/g, ' ')
      .replace(/["\\]/g, '\\$&')
      .replaceAll('&', '&amp;');
  return `"${lines.map(spell).join('\\n')}"`;
}
