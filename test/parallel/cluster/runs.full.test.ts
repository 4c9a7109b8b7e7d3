import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import cases from '../../../bench/expected.json';
import { argumentsOf } from '../../../bench/workloads.js';
import {
  eventually,
  folderWith,
  reportOf,
  shared,
  startCluster,
  startParallel,
  startServer,
  startWorker,
  test,
  testInTurn,
  warpdevs,
} from '../../support/cluster.js';
import { fixture, ROOT } from '../../support/index.js';

const run = (args, cwd) => reportOf(warpdevs(['run', ...args, '--json'], { cwd }));
const GATED = fixture('gated.ts');
const sharedCluster = shared((...cores) => startCluster({ cores }));

testInTurn('the small workloads and the city give the result of one core', async () => {
  const { url } = await sharedCluster(2, 1);
  const small = cases.filter(({ headline }) => !headline).map((each) => [each.model, ...argumentsOf(each)]);
  const city = ['city', '--param', 'cars=40', '--until', '300'];
  expect(small.length).toBeGreaterThan(8);
  for (const [index, args] of [...small, city, [...city, '--relocator', 'activity']].entries()) {
    const workers = [2, 3, 5][index % 3];
    const [here, there] = await Promise.all([
      run(args),
      run([...args, '--cluster', url, '--workers', String(workers)]),
    ]);
    expect([args, there.result]).toEqual([args, here.result]);
    expect(there.parallel).toMatchObject({ workers, machines: 2, recoveries: 0, sync: 'optimistic' });
  }
});

testInTurn("a model's warning is printed once, and does not stop the run", async () => {
  const { url } = await sharedCluster(1, 1);
  const cwd = folderWith({
    'model.mjs': `import { atomic } from 'warpdevs';
      export default atomic({ name: 'A', state: { n: 0 }, timeAdvance: () => 1, internal: (s) => ({ n: s.n + 1 }) });`,
  });
  const { status, stderr } = await warpdevs(['run', 'model.mjs', '--until', '3', '--cluster', url], { cwd }).ended;
  expect([status, stderr.match(/what its internal returns is ignored/g)]).toEqual([0, [expect.any(String)]]);
});

testInTurn('a model takes its files, packages and plug-ins along, and leaves none behind', async () => {
  const { url, workers } = await sharedCluster(1, 1);
  const folder = folderWith({
    'models/main.ts': `import { readFileSync } from 'node:fs';
      import { factor } from 'outer';
      export { default, params } from '../lib/gated';
      const number: number = Number(readFileSync(new URL('./data.txt', import.meta.url), 'utf8'));
      export const summary = () => ({ product: number * factor, place: import.meta.url });`,
    'models/data.txt': '6',
    'lib/gated.ts': readFileSync(GATED),
    'node_modules/outer/package.json': '{ "type": "module", "main": "a.js", "dependencies": { "inner": "1" } }',
    'node_modules/outer/a.js': `import inner from 'inner'; export const factor = inner + 1;`,
    'node_modules/inner/package.json': '{}',
    'node_modules/inner/index.js': 'module.exports = 6;',
    'copy.ts': 'export default (message: object) => ({ ...message });',
    'by-machine.ts': 'export default ({ units, machineOf }) => Array(units).fill(machineOf.indexOf(1));',
  });
  const args = ['models/main.ts', '--until', '9', '--copy', 'copy.ts'];
  const [here, there] = await Promise.all([
    run(args, folder),
    run([...args, '--cluster', url, '--allocator', 'by-machine.ts'], folder),
  ]);
  expect(there.result).toEqual({
    ...here.result,
    summary: { product: 42, place: expect.stringContaining(workers[0].folder) },
  });
  expect(there.parallel.perWorker.map(({ committed }) => committed > 0)).toEqual([false, true]);
  await eventually(() => expect(workers.flatMap((worker) => readdirSync(worker.folder))).toEqual([]));
});

testInTurn('files and packages that are reached through links travel too', async () => {
  const { url, workers } = await sharedCluster(1, 1);
  const store = (name) => `app/node_modules/.pnpm/${name}@1/node_modules`;
  const manifest = (...names) =>
    JSON.stringify({
      type: 'module',
      main: 'a.js',
      dependencies: Object.fromEntries(names.map((name) => [name, '1'])),
    });
  const folder = folderWith({
    'app/main.ts': `import { outer } from 'outer';
      import { own, tally } from '@work/own';
      import { linked } from './linked.js';
      import { tally as same } from '../elsewhere/tally.js';
      export { default, params } from './shelf/gated.js';
      export const summary = () => ({ numbers: [outer, own, linked], isOneModule: tally === same });`,
    'elsewhere/gated.ts': readFileSync(GATED),
    'elsewhere/target.ts': `export { linked } from './beside.js';`,
    'elsewhere/beside.ts': 'export const linked: number = 3;',
    'elsewhere/tally.ts': 'export const tally = {};',
    [`${store('outer')}/outer/package.json`]: manifest('inner'),
    [`${store('outer')}/outer/a.js`]: `export { inner as outer } from 'inner';`,
    [`${store('inner')}/inner/package.json`]: manifest(),
    [`${store('inner')}/inner/a.js`]: 'export const inner = 1;',
    'packages/own/package.json': manifest('inner'),
    'packages/own/a.js': `import { inner } from 'inner'; export const own = 2 * inner; export * from './tally';`,
  });
  for (const [from, to] of Object.entries({
    'start.ts': 'app/main.ts',
    'app/linked.ts': 'elsewhere/target.ts',
    'app/shelf': 'elsewhere',
    'app/node_modules/outer': `${store('outer')}/outer`,
    [`${store('outer')}/inner`]: `${store('inner')}/inner`,
    'app/node_modules/@work/own': 'packages/own',
    'packages/own/node_modules/inner': `${store('inner')}/inner`,
    'packages/own/tally.ts': 'elsewhere/tally.ts',
    'packages/own/circle': 'packages',
    'packages/own/broken': 'nowhere',
  })) {
    mkdirSync(dirname(join(folder, from)), { recursive: true });
    symlinkSync(join(folder, to), join(folder, from));
  }
  const args = ['start.ts', '--until', '3'];
  const [here, there] = await Promise.all([run(args, folder), run([...args, '--cluster', url], folder)]);
  expect([there.result, here.result.summary]).toEqual([here.result, { numbers: [1, 2, 3], isOneModule: true }]);
  await eventually(() => expect(workers.flatMap((worker) => readdirSync(worker.folder))).toEqual([]));
});

testInTurn('the most workers that are allowed give the result of one core', async () => {
  const { url } = await sharedCluster(1, 1);
  const args = ['phold', '--param', 'nodes=256', '--until', '1'];
  const there = await run([...args, '--cluster', url, '--workers', '128', '--patience', '60']);
  expect([there.result, there.parallel.workers]).toEqual([(await run(args)).result, 128]);
});

testInTurn('a CD++ model goes on from a checkpoint of one core, with the same log', async () => {
  const { url } = await sharedCluster(1, 1);
  const whole = folderWith({});
  const parts = folderWith({});
  const examples = join(ROOT, 'docs/examples');
  const args = [join(examples, 'wildfire.ma'), '--events', join(examples, 'wildfire.ev'), '--log', 'a.log'];
  const expected = await run([...args, '--until', '900000'], whole);
  await run([...args, '--until', '300000', '--checkpoint', 'saved'], parts);
  const found = await run([...args, '--until', '900000', '--checkpoint', 'saved', '--resume', '--cluster', url], parts);
  expect(found.result).toEqual(expected.result);
  expect(readFileSync(join(parts, 'a.log'), 'utf8')).toBe(readFileSync(join(whole, 'a.log'), 'utf8'));
});

testInTurn("a model's failure reads as on one core, and the workers live on", async () => {
  const { url } = await sharedCluster(1, 1);
  const fail = (...flags) => warpdevs(['run', GATED, '--param', 'failAt=25', ...flags]).ended;
  const [here, there] = await Promise.all([fail(), fail('--cluster', url)]);
  expect(there).toEqual(here);
  expect([here.status, here.stderr]).toEqual([1, expect.stringContaining('gated.ts:')]);
  const folder = folderWith({
    'init.js': `import { atomic, coupled } from 'warpdevs';
      const Part = atomic({ name: 'Part', init(s) { if (s.path === 'c') throw new Error('no start'); } });
      export default coupled('Parts', {}, (root) => [...'abcd'].forEach((name) => root.add(name, Part)));`,
  });
  const start = (...flags) => warpdevs(['run', 'init.js', ...flags], { cwd: folder }).ended;
  const [alone, spread] = await Promise.all([start(), start('--cluster', url)]);
  expect([spread, alone.stderr]).toEqual([alone, expect.stringContaining('no start')]);
  expect((await run([GATED, '--cluster', url])).parallel.machines).toBe(2);
});

testInTurn('the allocator puts the cheapest cut between the machines', async () => {
  const { url } = await sharedCluster(2, 1);
  // A chain of three clumps, whose first joint is thick and whose second is thin, listed in a mixed order.
  const folder = folderWith({
    'clumps.js': `import { atomic, coupled, port } from 'warpdevs';
      const Node = atomic({ name: 'Node', inputs: { in: port.number() }, outputs: { out: port.number() } });
      export default coupled('Clumps', {}, (root) => {
        const nodes = Array.from({ length: 60 }, (_, at) => root.add('n' + at, Node));
        const node = (clump, at) => nodes[3 * (at % 20) + clump];
        for (let at = 0; at < 20; at++) {
          for (const clump of [0, 1, 2]) for (const step of [1, 2, 7]) root.connect(node(clump, at).out.out, node(clump, at + step).in.in);
          if (at < 6) root.connect(node(1, at).out.out, node(2, at).in.in);
        }
        root.connect(node(0, 0).out.out, node(1, 10).in.in);
      });`,
  });
  const simulation = await startParallel(join(folder, 'clumps.js'), { cluster: url });
  const alone = (await simulation.allocation()).filter(({ worker }) => worker === 2);
  expect(alone.map(({ path }) => Number(path.slice(1)) % 3)).toEqual(Array(20).fill(0));
});

testInTurn('two runs share a cluster without interfering', async () => {
  const { url } = await sharedCluster(1, 1);
  const both = (...flags) =>
    Promise.all(['1', '2'].map((seed) => run([GATED, '--until', '600', '--seed', seed, ...flags])));
  const here = await both();
  const there = await both('--cluster', url, '--workers', '4');
  expect(there.map(({ result }) => result)).toEqual(here.map(({ result }) => result));
  expect(here[0].result.digest).not.toBe(here[1].result.digest);
});

test('a thread that runs out of memory ends the run with a message, and its process lives on', async () => {
  const { url } = await startServer();
  const env = { NODE_OPTIONS: '--max-old-space-size=64' };
  await Promise.all(['w0', 'w1'].map((name) => startWorker(url, name, { env })));
  const folder = folderWith({
    'greedy.js': `import { atomic } from 'warpdevs';
      const internal = () => { for (let list = null; ; ) list = { list }; };
      export default atomic({ name: 'Greedy', timeAdvance: () => 1, internal });`,
  });
  expect(await warpdevs(['run', 'greedy.js', '--cluster', url], { cwd: folder }).ended).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: Worker thread \d died: .*memory/),
  });
  expect((await run([GATED, '--until', '3', '--cluster', url])).parallel.machines).toBe(2);
});

test('messages far beyond the size that the server takes arrive whole', async () => {
  const { url } = await startCluster({ config: 'max_payload: 20KB' });
  const args = [GATED, '--param', 'padding=1500000', '--until', '3', '--trace-models', 'keeper', '--trace', 'jsonl'];
  const here = await run(args);
  const there = await run([...args, '--cluster', url, '--checkpoint-every', '0']);
  expect([there.result, there.stderr]).toEqual([here.result, here.stderr]);
});

test('without a server or without workers, the error says so', async () => {
  const server = await startServer();
  const outcomes = (commands) =>
    Promise.all(commands.map(async (args) => await warpdevs([...args, '--cluster', server.url]).ended));
  const saying = (text) => ({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(new RegExp(`^error: ${text}.*\\n$`)),
  });
  expect(
    await outcomes([
      ['run', 'phold'],
      ['sweep', 'phold'],
    ]),
  ).toEqual(Array(2).fill(saying('No worker answers')));
  await server.stop();
  expect(await outcomes([['run', 'phold'], ['sweep', 'phold'], ['worker']])).toEqual(
    Array(3).fill(saying(`Cannot connect to the NATS server at 127.0.0.1:${server.port}`)),
  );
});
