import { UsageError } from '../../core/errors.js';
import type { Dot } from './dot.js';

/** Beyond these limits, the layout may take minutes. */
const MOST_NODES = 400;
const MOST_EDGES = 800;

/** Lays a graph out with Graphviz, which is compiled to WebAssembly and loaded only on demand. */
export async function toSvg({ text, nodes, edges }: Dot): Promise<string> {
  if (nodes > MOST_NODES || edges > MOST_EDGES) {
    throw new UsageError(
      `The graph has ${nodes} nodes and ${edges} edges; the limits for SVG are ${MOST_NODES} and ${MOST_EDGES}. ` +
        'Lower --depth or --group-above, choose a --path, or write DOT',
    );
  }
  const { instance } = await import('@viz-js/viz');
  return (await instance()).renderString(text, { format: 'svg' });
}
