import ELK, { type ElkNode } from 'elkjs/lib/elk-api.js';

let elk: InstanceType<typeof ELK> | undefined;

/** The work is done on another thread. */
export function runLayout(graph: ElkNode): Promise<ElkNode> {
  elk ??= new ELK({ workerUrl: 'layout-worker.js' });
  return elk.layout(graph);
}
