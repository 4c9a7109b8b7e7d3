// A variant of PHOLD (Fujimoto, "Performance of Time Warp under synthetic workloads", 1990). A fixed number of jobs hop
// at random between servers on a ring. Events almost never coincide, so only an optimistic protocol finds work to do in
// parallel. docs/reference/models.md specifies it.
import { atomic, coupled, field, KEEP_SCHEDULE, port, type Definition, type Self, type States } from 'warpdevs';
import { busyWork } from './busy-work.js';
import { checkWhole } from './checks.js';
import { draw, seedLehmer } from './lehmer.js';

export const description = 'jobs that hop at random round a ring of nodes; work adds load to each service';
export const params = { nodes: 4096, jobs: 4, links: 8, work: 0 };
export const until = 500;

function startService(s: Self<typeof Node>): void {
  s.link = Math.floor(s.links * draw(s));
  s.service = 0.1 + draw(s);
}

const Node = atomic({
  name: 'Node',
  params: { index: 0, firstJobs: 0, links: 8, work: 0 },
  inputs: { in: port.number() },
  outputs: { link: port.array(port.number(), 'links') },
  state: {
    jobs: field.int32(0),
    link: field.int32(0),
    hash: field.int32(0),
    served: 0,
    service: 0,
    lehmer: field.int32(),
  },
  init(s) {
    seedLehmer(s, s.index);
    s.hash = s.index + 1;
    s.jobs = s.firstJobs;
    if (s.jobs > 0) startService(s);
  },
  timeAdvance: (s) => (s.jobs > 0 ? s.service : Infinity),
  output(s, out) {
    out.link[s.link](1);
  },
  internal(s) {
    s.served++;
    s.hash = busyWork(s.hash, s.work);
    if (--s.jobs > 0) startService(s);
  },
  external(s, inputs) {
    const busy = s.jobs > 0;
    s.jobs += inputs.in.length;
    if (busy) return KEEP_SCHEDULE;
    startService(s);
  },
});

/** Returns how many places along the ring each link of a node leads. */
function stridesOf({ nodes, links }: typeof params): number[] {
  return [1, 2, 3, 5, 8, 13, 21, Math.floor(nodes / 2)].slice(0, links);
}

export function checkParams(given: typeof params): void {
  checkWhole('nodes', given.nodes, 2, 10_000_000);
  checkWhole('jobs', given.jobs, 0, 1_000_000);
  checkWhole('links', given.links, 1, 8);
  checkWhole('work', given.work, 0, 1_000_000_000);
  if (stridesOf(given).some((stride) => stride % given.nodes === 0)) {
    throw new RangeError(`with ${given.nodes} nodes and ${given.links} links, each node would be coupled to itself`);
  }
}

export default function phold(given: typeof params): Definition {
  const { jobs, links, work } = given;
  const strides = stridesOf(given);
  return coupled('Phold', {}, (root) => {
    const nodes = Array.from({ length: given.nodes }, (_, index) =>
      root.add(`node${index}`, Node, { index, firstJobs: jobs, links, work }),
    );
    nodes.forEach((node, index) => {
      strides.forEach((stride, link) =>
        root.connect(node.out.link[link], nodes[(index + stride) % nodes.length].in.in),
      );
    });
  });
}

export function summary(run: States): { served: number } {
  let served = 0;
  for (const node of run.statesOf(Node)) served += node.served;
  return { served };
}
