import { describe, expect, test } from 'vitest';
import { cli, cliJson, fixture, folderWith, interrupt, SCHEDULERS } from '../support/index.js';

const scenarios = fixture('scenarios.ts');
const WAYS = [[[]], [['--workers', '2', '--sync', 'lockstep']], [['--workers', '2', '--sync', 'optimistic']]];
const CLOCK = `import { atomic } from 'warpdevs';
export default atomic({ name: 'Clock', state: { label: 'é' }, timeAdvance: () => 1 });
export const summary = (run) => run.stateOf('Clock');
`;

test('--json prints the fields of the contract, with parallel only for a parallel run', () => {
  const keys = ['time', 'transitions', 'messages', 'seconds', 'digest', 'summary'];
  const args = ['chain', '--until', '10'];
  expect(Object.keys(cliJson(args))).toEqual(keys);
  expect(cliJson(args).seconds).toEqual({ setup: expect.any(Number), simulate: expect.any(Number) });
  expect(Object.keys(cliJson([...args, '--workers', '1']))).toEqual(keys);
  expect(cliJson([...args, '--workers', '3']).parallel).toMatchObject({
    workers: 3,
    rollbacks: 0,
    memoHits: 0,
    relocations: 0,
  });
});

test('the text report has the counts, the speed and the summary, and a pipe gets no progress', () => {
  const { stdout, stderr } = cli(['run', 'chain']);
  expect(stdout).toContain('4,100,450 (5,000 internal, 900 external, 4,094,550 confluent)');
  expect(stdout).toMatch(/[\d,]+ transitions per second[^]*summary\n {2}served {2}4094550\n$/);
  expect(stderr).toBe('');
});

test('list shows the models, their parameters and the schedulers', () => {
  const { stdout } = cli(['list']);
  for (const word of ['devstone', 'chain', 'phold', 'fire', 'size=300', 'links=8', ...SCHEDULERS])
    expect(stdout).toContain(word);
  expect(cli(['list', scenarios]).stdout).toContain('scenario=names nodes=3');
});

test.each([
  [['run', 'fier'], 'Did you mean "fire"?'],
  [['run', 'fire', '--param', 'szie=3'], 'Did you mean "size"?'],
  [['run', 'fire', '--param', 'szie=3', '--workers', '2'], 'Did you mean "size"?'],
  [['run', 'fire', '--scheduler', 'calender'], 'Did you mean "calendar"?'],
  [['run', 'test/fixtures/scenario.ts'], 'Did you mean "scenarios.ts"?'],
  [['run', 'fire', '--untl', '3'], 'Did you mean --until?'],
  [['run', 'fire', '--param', 'size'], 'Expected key=value'],
  [['run', 'fire', '--param', 'size=big'], '"size" must be a number, not "big"'],
  [['run', 'fire', '--until', '1,5'], 'Expected a number'],
  [['run', 'fire', '--until', '-1'], 'Time starts at 0'],
  [['run', 'fire', '--workers', '0'], 'workers must be a whole number from 1 to 64'],
  [['run', 'fire', '--sync', 'eager'], 'sync must be "optimistic" or "lockstep"'],
  [['run', 'fire', '--workers', '3', '--scheduler', 'heap,calendar'], 'or a list of 3, not of 2'],
  [['run', 'fire', '--scheduler', 'heap,calendar'], '2 schedulers need --workers 2'],
  [['run', 'fire', '--workers', '2', '--state-saving', 'shalow'], 'Did you mean "shallow"?'],
  [['run', 'fire', '--workers', '2', '--history-limit', '0'], 'a number of megabytes > 0'],
  [['run', 'fire', '--virtual', '1', '--sync', 'lockstep'], 'no other --sync'],
  [['run', 'fire', '--scheduler', 'test/fixtures/samples.ts'], 'an object with a start(times) method'],
  [['run', 'package.json'], 'must end in .ts, .mts, .js or .mjs'],
  [['run'], "missing required argument 'model'"],
  [[], 'Usage: warpdevs'],
])('%j is wrong usage', (args, message) => {
  expect(cli(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});

describe.each(WAYS)('with the flags %j', (flags) => {
  test("a model's error gives status 1, one message and the user's line", () => {
    const { status, stdout, stderr } = cli(['run', scenarios, '--param', 'mishaps=2:throw', '--json', ...flags]);
    expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
    expect(stderr).toMatch(
      /^error: Model "n2" failed in internal at time 2: boom in n2\n( {4}at .*scenarios\.ts:\d+:\d+\)?\n)+$/,
    );
  });

  test('what a model prints stays out of the JSON', () => {
    const { stdout, stderr } = cli([
      'run',
      scenarios,
      '--param',
      'mishaps=0:print,1:print,2:print',
      '--until',
      '3',
      '--json',
      ...flags,
    ]);
    expect(JSON.parse(stdout).time).toBe(3);
    expect(stderr.trim().split('\n').sort()).toEqual(['printed by n0', 'printed by n1', 'printed by n2']);
  });

  test('Ctrl-C ends a run that shows progress', async () => {
    const { status, stderr } = await interrupt([scenarios, '--until', '1e12', '--progress', ...flags], 'transitions/s');
    expect(status).toBe(130);
    expect(stderr).toMatch(/^(\[[#.]+\] \d+% {2}time .* transitions\/s\n)+Interrupted\.\n$/);
  });

  test('Ctrl-C ends a model that never returns', async () => {
    expect(await interrupt([scenarios, '--param', 'mishaps=2:hang', ...flags], 'hanging')).toEqual({
      status: 130,
      stderr: 'hanging\nInterrupted.\n',
    });
  });

  test('parameters arrive typed, an unread one is warned of, and the summary loses nothing', () => {
    const folder = folderWith({
      'model.mjs': `import { atomic } from 'warpdevs';
        export default ({ a, b, c, d, e, rate }) => atomic({ name: 'A' });
        export const summary = async (_, params) => ({ params, more: [new Map([['k', 1n]]), new Set([2]), Int8Array.of(3)] });`,
    });
    const params = ['a=-1.5e3', 'b=false', 'c=x=y', 'd=', 'e=0x10', 'rtae=2'].flatMap((pair) => ['--param', pair]);
    const { stdout, stderr } = cli(['run', 'model.mjs', ...params, '--json', ...flags], folder);
    expect(JSON.parse(stdout).summary).toEqual({
      params: { a: -1500, b: false, c: 'x=y', d: '', e: '0x10', rtae: 2 },
      more: [{ k: '1' }, [2], [3]],
    });
    expect(stderr).toBe('warning: The parameter "rtae" was not read while building the model. Did you mean "rate"?\n');
  });

  test("a summary's own toJSON is used, and a failing summary leaves the report", () => {
    const folder = folderWith({
      'model.mjs': `import { atomic } from 'warpdevs';
        setInterval(() => {}, 1000);
        export default atomic({ name: 'A' });
        export const summary = (run) => run.time === 1 ? new (class { toJSON() { return 2; } })() : run.stateOf('B');`,
    });
    expect(cliJson(['model.mjs', '--until', '1', ...flags], folder).summary).toBe(2);
    expect(cli(['run', 'model.mjs', ...flags], folder)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('digest'),
      stderr: expect.stringMatching(/The summary of .* failed: No model at "B"/),
    });
  });

  test('a copy function comes from a file', () => {
    const folder = folderWith({
      'copy.ts': `export default (_message: unknown): never => { throw new Error('my copy'); };`,
    });
    const { stderr } = cli(['run', 'factory', '--copy', 'copy.ts', ...flags], folder);
    expect(stderr).toMatch(/failed in output .*: my copy\n.*copy\.ts:1/);
  });
});

test('Ctrl-C in the middle of a write still gives its message', async () => {
  const { status, stderr } = await interrupt([scenarios, '--param', 'mishaps=0:chatter'], 'chatter');
  expect([status, stderr.includes('Interrupted.\n')]).toEqual([130, true]);
});

test('the report says which protocol was picked and why, and has a row for each optimistic worker', () => {
  const textOf = (...args) => cli(['run', ...args, '--workers', '2', '--threads', '2']).stdout;
  expect(textOf('fire', '--param', 'size=60', '--until', '5')).toMatch(/2 in lockstep.*\n +picked because a step had/);
  expect(textOf('phold', '--until', '5')).toMatch(
    /2 optimistic.*\n +picked because .*\n +committed +efficiency +rollbacks +memo hits +remote .*GVT rounds.*\n {2}worker 0 .*%.*\n {2}worker 1 /,
  );
});

test('a parameter file is read, and --param overrides it', () => {
  const cwd = folderWith({ 'a.params': Buffer.from('\ufeffwidth = 2\r\n\r\ndepth\t=\t3\r\n', 'utf16le') });
  const { stdout } = cli(['run', 'chain', '--params', 'a.params', '--param', 'depth=4', '--until', '1'], cwd);
  expect(stdout).toMatch(/^chain service=fixed width=2 depth=4\n/);
});

test('flags that can have no effect are warned of', () => {
  expect(cli(['run', 'chain', '--until', '3', '--memoize']).stderr).toMatch(/^warning: --memoize has no effect/);
});

test.each(['lockstep', 'optimistic'])('a worker that dies in %s gives status 1 and one message', (sync) => {
  const flags = ['--workers', '2', '--threads', '2', '--sync', sync];
  const { status, stderr } = cli(['run', scenarios, '--param', 'mishaps=2:exit', ...flags]);
  expect(status).toBe(1);
  expect(stderr).toMatch(/^error: Worker thread 1 died: [^\n]*\n$/);
});

describe('model files', () => {
  const labelOf = (files, entry = Object.keys(files)[0]) =>
    cliJson([entry, '--until', '2'], folderWith(files)).summary.label;

  test('TypeScript imports others by any usual spelling, in a folder with an awkward name', () => {
    const files = {
      'a #%/model.ts': `import { a } from './a.js'; import { b } from './b'; import { c, type T } from './c.ts'; import { d } from './d';
        export { default } from './clock.js'; export const summary = (): { label: T } => ({ label: a + b + c + d });`,
      'a #%/a.ts': `export const a: string = 'a';`,
      'a #%/b.ts': `enum B { b = 'b' } export const b = B.b;`,
      'a #%/c.ts': `export type T = string; export const c = 'c' satisfies T;`,
      'a #%/d/index.ts': `export const d = 'd';`,
      'a #%/clock.ts': CLOCK,
    };
    expect(labelOf(files)).toBe('abcd');
  });

  test('a .js file is a module even in a CommonJS package', () => {
    expect(labelOf({ 'model.js': CLOCK, 'package.json': '{ "type": "commonjs" }' })).toBe('é');
  });

  test.each([
    ['a byte-order mark and CRLF', Buffer.from(`\ufeff${CLOCK.replaceAll('\n', '\r\n')}`)],
    ['UTF-16', Buffer.from(`\ufeff${CLOCK}`, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${CLOCK}`, 'utf16le').swap16()],
  ])('a file saved with %s reads like a clean one', (_, bytes) => {
    expect(labelOf({ 'model.ts': bytes })).toBe('é');
  });

  test.each([
    ['model.ts', Buffer.from(CLOCK, 'latin1'), /model\.ts:2: this is not UTF-8/],
    ['model.ts', 'const a = 1;\nconst b: = 2;', /model\.ts:2:\d+: Unexpected token/],
    ['model.mjs', 'const a = 1;\n\nconst b = ;', /model\.mjs:3: Unexpected token/],
    ['model.ts', 'export const a = 1;', /model\.ts must have a model, or a function that returns one/],
    ['model.ts', 'export default () => 3;', /returned 3, not an atomic or coupled model/],
    [
      'model.ts',
      `import { atomic } from 'warpdevs';\n\nexport default atomic({ name: 'A', staet: {} });`,
      /Did you mean "state"\?\n.*model\.ts:3/,
    ],
  ])('a broken %s is named with the place: %#', (name, content, message) => {
    expect(cli(['run', name], folderWith({ [name]: content }))).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(message),
    });
  });
});
