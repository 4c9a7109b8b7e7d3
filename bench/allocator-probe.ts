// Prints how long the default allocator takes on a million fire cells, and what it cuts.
import { FlatNetwork } from '../dist/src/core/kernel/layout/flat-network.js';
import fire from '../dist/src/benchmarks/fire/index.js';
import { countCutRoutes, Placer } from '../dist/src/parallel/placement/placer.js';
import { Hierarchy } from '../dist/src/core/structure/hierarchy.js';

const network = new FlatNetwork(new Hierarchy(fire({ size: 1000, spacing: 30, quantum: 1 })), 'none');
const startedMs = performance.now();
const placer = new Placer(network, Number(process.argv[2]));
const owners = placer.allocate(undefined);
const seconds = (performance.now() - startedMs) / 1000;
const [cut, stripsCut] = [owners, placer.allocate('blocks')].map((each) => countCutRoutes(network, each));
console.log(JSON.stringify({ seconds, cut, stripsCut }));
