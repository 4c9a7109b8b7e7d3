import { expect, test } from 'vitest';
import { cli, cliJson, fixture, folderWith, interrupt } from '../support/index.js';

const scenarios = fixture('scenarios.ts');

/** What `run` must do alike, whichever engine the flags choose. */
export function testRunsWith(flags) {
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
}
