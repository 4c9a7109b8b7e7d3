// Uses the package as a newcomer would: installed outside the checkout.
import { spawnSync } from 'node:child_process';
import { cpSync, lstatSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { EXAMPLES, expectToPrint, SESSIONS } from './docs/manual.js';
import { startServer, startWorker, testInTurn } from './support/cluster.js';
import { fixture, ROOT } from './support/index.js';
import { copyCheckout, install, installPacked, run } from './support/package.js';
import { serve } from './support/server.js';

const scratch = mkdtempSync(join(tmpdir(), 'warpdevs-package-'));
const packed = join(scratch, 'packed');
const cli = join(packed, 'node_modules/warpdevs/dist/src/cli/main.js');
/** Tests of commands write here, apart from the files of the manual's sessions. */
const examples = join(packed, 'examples');
const warpdevs = (...args) => run(examples, process.execPath, cli, ...args);
let pack;

beforeAll(() => {
  pack = installPacked(packed);
  for (const folder of [packed, examples]) cpSync(EXAMPLES, folder, { recursive: true });
});

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

test(
  'installed from a git URL, it builds the files of the packed package, and gives its digest, on workers too',
  { timeout: 600_000 },
  () => {
    const [source, cloned] = [join(scratch, 'source'), join(scratch, 'cloned')];
    copyCheckout(source);
    const git = (...args) =>
      run(source, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', ...args);
    git('init');
    git('add', '.');
    git('commit', '--no-gpg-sign', '-m', 'Snapshot');
    install(cloned, `git+file://${source}`);
    cpSync(EXAMPLES, cloned, { recursive: true });
    const filesIn = (cwd) => readdirSync(join(cwd, 'node_modules/warpdevs'), { recursive: true }).sort();
    expect(filesIn(cloned)).toEqual(filesIn(packed));
    const digestIn = (cwd, ...flags) =>
      JSON.parse(run(cwd, 'npx', 'warpdevs', 'run', 'shop.ts', '--until', '500', '--json', ...flags)).digest;
    expect([digestIn(cloned), digestIn(cloned, '--workers', '2')]).toEqual(Array(2).fill(digestIn(packed)));
  },
);

test('a plain install brings under 100 packages and under 40 MB', { timeout: 600_000 }, () => {
  const plain = join(scratch, 'plain');
  install(plain, pack, []);
  const [, ...packages] = run(plain, 'npm', 'ls', '--all', '--parseable').split('\n');
  expect(packages.filter((path) => path.endsWith('warpdevs'))).toHaveLength(1);
  expect(packages.length).toBeLessThan(100);
  // Files and folders take whole blocks on a disk.
  const block = 4096;
  const sizes = readdirSync(join(plain, 'node_modules'), { recursive: true }).map(
    (file) => block * Math.ceil(lstatSync(join(plain, 'node_modules', file)).size / block),
  );
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(40e6);
});

test('bundled libraries come with their licences', () => {
  const licencesIn = (folder) =>
    readFileSync(join(packed, 'node_modules/warpdevs/dist/src', folder, 'licences.txt'), 'utf8');
  const expected = { vendor: ['fastify', 'prettier', 'ws', 'zod'], workbench: ['preact', 'three'] };
  for (const [folder, names] of Object.entries(expected)) {
    for (const name of names) {
      expect(licencesIn(folder)).toContain(readFileSync(join(ROOT, 'node_modules', name, 'LICENSE'), 'utf8'));
    }
  }
});

/** Each is `[command, file, text]`. The text is in the file that the command writes, or else in what it prints. */
const COMMANDS = [
  ['list', '', 'fire'],
  ['run wildfire.ma --events wildfire.ev --until 00:15:00:000 --log fire.log', '', 'digest'],
  ['drawlog fire.log --every 00:15:00:000 --png frames --out fire.drw', 'fire.drw', 'Time'],
  ['sweep shop.ts --param load=0.5,0.8 --until 100 --replications 2 --out sweep', 'sweep/means.csv', '0.8'],
  ['graph shop.ts --out shop.svg', 'shop.svg', '<svg'],
  ['profile fire --param size=40 --flame', 'flamegraph.html', '"origin":"generated"'],
  ['speedup fire --param size=20 --workers 1 --rounds 1', 'speedup.svg', '<svg'],
  ['check crossing.ddml.json', '', 'crossing'],
  ['generate gpt.ddml.json --out generated', 'generated/gpt.ts', 'coupled('],
  ['convert gpt.ddml.json', 'gpt.ma', '[top]'],
];

test('every command is tested here', () => {
  const commands = Array.from(warpdevs('--help').matchAll(/^ {2}([a-z]+) /gm), (match) => match[1]);
  const tested = [...COMMANDS.map(([command]) => command.split(' ')[0]), 'serve', 'submit', 'worker', 'help'];
  expect(commands.sort()).toEqual(tested.sort());
});

test.each(COMMANDS)('"warpdevs %s" works', { timeout: 600_000 }, (command, file, text) => {
  const printed = warpdevs(...command.split(' '));
  expect(file === '' ? printed : readFileSync(join(examples, file), 'utf8')).toContain(text);
});

const digestOfShop = (command, ...flags) =>
  JSON.parse(warpdevs(command, 'shop.ts', '--until', '100', '--json', ...flags)).digest;

test('"serve" runs what "submit" sends', async () => {
  const { address } = await serve(examples, { cli });
  expect(digestOfShop('submit', '--server', address)).toBe(digestOfShop('run'));
});

testInTurn('"worker" runs a model for a cluster', async () => {
  const { url } = await startServer();
  await startWorker(url, 'installed', { cli, cores: 2 });
  expect(digestOfShop('run', '--cluster', url)).toBe(digestOfShop('run'));
});

test('it needs no native addon, and exports little', () => {
  expect(
    readdirSync(join(packed, 'node_modules'), { recursive: true }).filter((file) => file.endsWith('.node')),
  ).toEqual([]);
  const exportsOf = (name) =>
    run(packed, 'node', '-e', `import('${name}').then((all) => console.log(Object.keys(all).join(' ')))`);
  expect(exportsOf('warpdevs')).toBe(
    'KEEP_SCHEDULE ModelError Simulation atomic coupled field port portableMath registerClass tracer',
  );
  expect(exportsOf('warpdevs/library')).toBe(
    'Collector Generator Server Tally TimeWeightedTally levelStatistics scriptOf serverOf',
  );
  expect(exportsOf('warpdevs/cells')).toBe('cellSpace readCells');
  expect(exportsOf('warpdevs/files')).toBe('checkpointFolder interruptFile traceFile');
  expect(exportsOf('warpdevs/parallel')).toBe('ParallelSimulation VirtualCluster');
});

test("its types accept the manual's examples, and refuse wrong ports, fields, parameters and messages", () => {
  cpSync(fixture('types.ts'), join(packed, 'types.ts'));
  writeFileSync(
    join(packed, 'tsconfig.json'),
    JSON.stringify({
      compilerOptions: {
        strict: true,
        noEmit: true,
        declaration: true,
        module: 'nodenext',
        target: 'es2022',
        types: [],
      },
    }),
  );
  const { status, stdout } = spawnSync(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc')], {
    cwd: packed,
    encoding: 'utf8',
  });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '' });
});

test.each(SESSIONS)('%s shows what "%s" prints', { timeout: 600_000 }, (_, command, ...shown) => {
  expectToPrint(packed, command, shown);
});
