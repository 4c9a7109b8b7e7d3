import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { CLI, ROOT } from '../support/index.js';

const TABLE = pathToFileURL(join(ROOT, 'dist/src/simulation/options/table.js'));
const ADD_OPTION = `import { OPTIONS_OF_COMMANDS, RUN_OPTIONS } from '${TABLE}';
  RUN_OPTIONS.lookAhead = {
    needs: 'workers',
    check(value) { console.error('checked', JSON.stringify(value)); },
    flag: { value: '<time>', isNumber: true, help: 'a new option' },
  };
  OPTIONS_OF_COMMANDS.sweep.push('lookAhead');`;

function cliWithNewOption(...args) {
  const preload = `data:text/javascript,${encodeURIComponent(ADD_OPTION)}`;
  return spawnSync(process.execPath, ['--import', preload, CLI, ...args], { encoding: 'utf8' });
}

test('a new entry in the table of options is a flag at the end of the help of the commands that take it', () => {
  expect(cliWithNewOption('run', '--help').stdout).toMatch(/--look-ahead <time> +a new option\n {2}-h/);
  expect(cliWithNewOption('sweep', '--help').stdout).toMatch(/--look-ahead <time> +as for "run"\n {2}-h/);
  expect(cliWithNewOption('profile', '--look-ahead', '2', 'ring').stderr).toContain("unknown option '--look-ahead'");
});

test('its value is parsed and checked, and it is warned of where it has no effect', () => {
  const { status, stderr } = cliWithNewOption('run', 'ring', '--until', '0', '--look-ahead', '2.5');
  expect(status).toBe(0);
  expect(stderr).toMatch(/^warning: --look-ahead has no effect without workers\.\nchecked 2\.5\n/);
});
