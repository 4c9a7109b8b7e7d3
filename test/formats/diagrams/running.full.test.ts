import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, cliJson, folderWith, resultOf, ROOT } from '../../support/index.js';
import { example, VERSION_1 } from './support.js';

test.each([
  ['crossing', ['--param', 'arrives=120']],
  ['gpt', ['--param', 'workTime=4']],
  ['gpt', ['--param', 'workTime=4', '--formalism', 'classic']],
  ['network', ['--until', '200', '--seed', '7']],
])('%s, its generated code and its twin give one trace, on 1 and 2 workers, with %j', (name, flags) => {
  const folder = folderWith({});
  expect(cli(['generate', example(name), '--out', folder]).status).toBe(0);
  const files = [example(name), join(folder, `${name}.ts`), join(ROOT, `bench/twins/${name}.ts`)];
  const outcomes = files.flatMap((file) =>
    [[], ['--workers', '2']].map((workers) => {
      const report = cliJson([file, ...flags, ...workers, '--trace', 'verbose=trace.txt'], folder);
      return { ...resultOf(report), summary: report.summary, trace: readFileSync(join(folder, 'trace.txt'), 'utf8') };
    }),
  );
  expect(outcomes[0].trace).toContain('phase');
  expect(outcomes).toEqual(Array(6).fill(outcomes[0]));
});

// A cycle takes 60 + 50 + 10. The officer restarts it at 200.
test.each([
  [['--until', '119'], { phase: 'yellow', cycles: 0 }],
  [['--until', '199'], { phase: 'flashing', cycles: 1 }],
  [['--until', '379'], { phase: 'red', cycles: 2 }],
  [['--until', '380'], { phase: 'green', cycles: 2 }],
  [['--until', '150', '--param', 'arrives=120'], { phase: 'flashing', cycles: 0 }],
])('the crossing with %j', (flags, summary) => {
  expect(cliJson([example('crossing'), ...flags]).summary).toEqual(summary);
});

test('an atomic diagram runs alone, with its parameters', () => {
  // Cycles of 100, so the fourth ends at 400.
  expect(cliJson([example('traffic-light'), '--param', 'redTime=40', '--workers', '2']).summary).toEqual({
    phase: 'red',
    cycles: 4,
  });
});

test('the network agrees with queueing theory', () => {
  // At an M/M/1 stage a job takes 1 / (μ − λ), and leaves ρ / (1 − ρ) behind.
  const { summary } = cliJson([example('network'), '--until', '500000']);
  expect(summary).toEqual({
    timeInSystem: expect.closeTo(2.5, 1),
    behindAtCut: expect.closeTo(1, 1),
    behindAtPolish: expect.closeTo(1.5, 1),
  });
});

test('rollbacks and checkpoints change nothing', () => {
  const folder = folderWith({});
  const run = (...flags) => cliJson([example('network'), ...flags], folder).digest;
  run('--until', '100', '--checkpoint', 'saved');
  const others = [
    ['--checkpoint', 'saved', '--resume'],
    ['--workers', '2', '--sync', 'optimistic'],
    ['--check-rollback'],
  ];
  expect(others.map((flags) => run('--until', '300', ...flags))).toEqual(Array(3).fill(run('--until', '300')));
});

test('a sweep and a graph take a diagram', () => {
  const folder = folderWith({});
  expect(
    cli(['sweep', example('gpt'), '--param', 'workTime=1,3', '--replications', '1', '--out', 'results'], folder).stdout,
  ).toMatch(/\b49\b[^]*\b24\b/);
  expect(cli(['graph', example('network'), '--out', 'network.dot'], folder).status).toBe(0);
  expect(readFileSync(join(folder, 'network.dot'), 'utf8')).toContain('polish');
});

test.each([
  [['--param', 'size=1'], 'Did you mean "sizes"?'],
  [['--param', 'sizes=1'], '"sizes" must be number[], not 1'],
])('%j is wrong usage', (flags, message) => {
  expect(cli(['run', 'line.ddml.json', ...flags], VERSION_1)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

test.each([
  ['inputs: { in:', 'inputs: { into:', 'is not as the diagram records it: it has no input "in"'],
  ['factor: 1', "factor: '1'", 'its parameter "factor" is a string, not number'],
  ['const Scaler', 'const Scalar', 'exports no model "Scaler". Did you mean "Scalar"?'],
])('a run refuses a component whose code has changed from %s to %s', (old, fresh, message) => {
  const folder = folderWith({});
  cpSync(VERSION_1, folder, { recursive: true });
  writeFileSync(join(folder, 'scaler.ts'), readFileSync(join(folder, 'scaler.ts'), 'utf8').replace(old, fresh));
  const { status, stderr } = cli(['run', 'line.ddml.json'], folder);
  expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
  expect(stderr).toContain('line.ddml.json: "scaler" [c3]');
});
