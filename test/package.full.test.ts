// Uses the package as a newcomer would: installed outside the checkout.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { EXAMPLES, expectToPrint, SESSIONS } from './docs/manual.js';
import { fixture, ROOT } from './support/index.js';
import { copyCheckout, install, installPacked, run } from './support/package.js';

const scratch = mkdtempSync(join(tmpdir(), 'warpdevs-package-'));
const packed = join(scratch, 'packed');

beforeAll(() => {
  installPacked(packed);
  cpSync(EXAMPLES, packed, { recursive: true });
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
