import ELK, { type ElkNode } from 'elkjs/lib/elk-api.js';

let elk: InstanceType<typeof ELK> | undefined;

/** Lays out a graph with ELK, in a web worker that is started on first use. */
export function runLayout(graph: ElkNode): Promise<ElkNode> {
  elk ??= new ELK({ workerUrl: 'layout-worker.js' });
  return elk.layout(graph);
}
