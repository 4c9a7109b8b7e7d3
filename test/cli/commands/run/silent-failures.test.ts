import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { CLI, cli, fixture, folderWith } from '../../../support/index.js';

const runWith = (internal) =>
  cli(
    ['run', 'model.mjs', '--until', '3'],
    folderWith({
      'model.mjs': `import { atomic } from 'warpdevs';
        export default atomic({ name: 'A', timeAdvance: () => 1, internal() { ${internal}; } });`,
    }),
  );

test.each([
  ["Promise.reject(new Error('late'))", 'A promise was rejected, and nothing handled it: late'],
  ['process.exit(0)', 'The model ended the process, so there is no report. Use stopWhen to end a run'],
])('%s in a model gets one warning', (internal, warning) => {
  expect(runWith(internal)).toMatchObject({ status: 0, stderr: `warning: ${warning}\n` });
});

test('a sweep of a model that changes its parameter is right, and warns once', () => {
  const folder = folderWith({
    'model.mjs': `import { shelfOf } from ${JSON.stringify(fixture('shelf.ts'))};
      export { summary } from ${JSON.stringify(fixture('shelf.ts'))};
      export default shelfOf([1, 2, 3]);`,
  });
  const { stdout, stderr } = cli(['sweep', 'model.mjs', '--replications', '4', '--workers', '1'], folder);
  expect(stdout).toContain('3 ± 0');
  expect(stderr).toMatch(/^warning: The model has changed the parameter "stock"[^\n]*\n$/);
});

test('where generated code is forbidden, one line says so', () => {
  const args = ['--disallow-code-generation-from-strings', CLI, 'run', 'fire', '--param', 'size=5'];
  expect(spawnSync(process.execPath, args, { encoding: 'utf8' })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: warpdevs generates code for each model, which is forbidden here[^\n]*\n$/),
  });
});
