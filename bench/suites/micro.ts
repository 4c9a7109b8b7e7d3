import { Worker } from 'node:worker_threads';
import { Bench } from 'tinybench';
import type { Suite } from '../suite.js';
import { table } from '../tables.js';

/** Each task does this many operations, so that the clock's own cost does not count. */
const OPERATIONS = 4096;

// The built files are measured. The sources lend only their types, since the build hides what is internal.
const built = (name: string): string => new URL(`../../dist/native-free/${name}.js`, import.meta.url).href;
const { IntList } = (await import(built('columns'))) as typeof import('../../native-free/columns.js');
const { IndexedHeap } = (await import(built('indexed-heap'))) as typeof import('../../native-free/indexed-heap.js');
const { EntryHeap } = (await import(built('entry-heap'))) as typeof import('../../native-free/entry-heap.js');
const { IdSorter } = (await import(built('id-sorter'))) as typeof import('../../native-free/id-sorter.js');
const { RandomStream } = (await import(built('random-stream'))) as typeof import('../../native-free/random-stream.js');
const rings = (await import(built('threads/ring'))) as typeof import('../../native-free/threads/ring.js');
const barriers = (await import(built('threads/barrier'))) as typeof import('../../native-free/threads/barrier.js');

const random = new RandomStream(Int32Array.of(1, 2, 3, 4));
const results = new Float64Array(OPERATIONS);

function addRandom(bench: Bench): void {
  bench.add('random stream: next', () => {
    for (let index = 0; index < OPERATIONS; index++) results[index] = random.next();
  });
  bench.add('random stream: exponential', () => {
    for (let index = 0; index < OPERATIONS; index++) results[index] = random.exponential(1);
  });
}

function addColumns(bench: Bench): void {
  bench.add('column: push, growing from empty', () => {
    const list = new IntList();
    for (let index = 0; index < OPERATIONS; index++) list.push(index);
    results[0] = list.length;
  });
  const sorter = new IdSorter(16 * OPERATIONS);
  const ids = new Int32Array(OPERATIONS);
  bench.add('id sorter: one of 4096 scattered ids', () => {
    for (let index = 0; index < OPERATIONS; index++) ids[index] = (index * 40503) & (16 * OPERATIONS - 1);
    sorter.sort(ids, OPERATIONS);
  });
}

/** The hold model: take the first entry, and put it back later. */
function addHeaps(bench: Bench): void {
  const times = Float64Array.from({ length: OPERATIONS }, () => random.next());
  const entryTimes = times.slice();
  const indexed = new IndexedHeap(times);
  const entries = new EntryHeap();
  for (let id = 0; id < OPERATIONS; id++) {
    indexed.put(id);
    entries.push(entryTimes, id);
  }
  bench.add('indexed heap of 4096: hold', () => {
    for (let index = 0; index < OPERATIONS; index++) {
      const id = indexed.first();
      times[id] += random.next();
      indexed.put(id);
    }
  });
  bench.add('entry heap of 4096: hold', () => {
    for (let index = 0; index < OPERATIONS; index++) {
      const id = entries.ids[0];
      entries.pop();
      entryTimes[id] += random.next();
      entries.push(entryTimes, id);
    }
  });
}

function addRing(bench: Bench): void {
  for (const batch of [1, 256]) {
    const ring = rings.createRing(1 << 16);
    const writer = new rings.RingWriter(ring);
    const reader = new rings.RingReader(ring);
    bench.add(`ring, one thread: a record of 8 bytes, in batches of ${batch}`, () => {
      for (let index = 1; index <= OPERATIONS; index++) {
        const offset = writer.append(8);
        writer.doubles[offset >> 1] = index;
        if (index % batch !== 0) continue;
        writer.flush();
        reader.poll();
        for (let at = reader.next(); at >= 0; at = reader.next()) results[0] = reader.doubles[at >> 1];
      }
    });
  }
}

function addBarrier(bench: Bench): void {
  const memory = barriers.createBarrier();
  const barrier = new barriers.Barrier(memory, 2);
  const partner = `import(${JSON.stringify(built('threads/barrier'))}).then(({ Barrier }) => {
    const barrier = new Barrier(require('node:worker_threads').workerData, 2);
    while (barrier.wait());
  })`;
  // While the other tasks run, the partner sleeps in the barrier.
  new Worker(partner, { eval: true, workerData: memory, execArgv: [] }).unref();
  bench.add('barrier, two threads: one meeting', () => {
    for (let index = 0; index < OPERATIONS; index++) barrier.wait();
  });
  bench.addEventListener('complete', () => barriers.breakBarrier(memory));
}

/** The parts of `native-free/`. */
export const micro: Suite = async () => {
  const bench = new Bench({ time: 500, throws: true });
  for (const add of [addRing, addColumns, addHeaps, addRandom, addBarrier]) add(bench);
  await bench.run();
  const data = bench.tasks.map(({ name, result }) => {
    if (result.state !== 'completed') throw new Error(`The task "${name}" did not complete`);
    return { name, nanoseconds: Number(((1e6 * result.latency.p50) / OPERATIONS).toPrecision(3)) };
  });
  return {
    text: table(
      ['operation', 'median, ns'],
      data.map(({ name, nanoseconds }) => [name, String(nanoseconds)]),
    ),
    data,
  };
};
