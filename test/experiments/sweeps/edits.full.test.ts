import { appendFileSync, mkdirSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, folderWith, ROOT } from '../../support/index.js';
import { read } from './support.js';

const IDLE = `import { atomic } from 'warpdevs';
export const params = { x: 0, file: '' };
export default () => atomic({ name: 'Idle' });\n`;
const examples = (...names) =>
  Object.fromEntries(names.map((name) => [name, readFileSync(join(ROOT, 'docs/examples', name))]));

/** Saves a sweep, and expects a refusal after an edit to each of `names`. Returns what resumes it. */
function expectRefusals(folder, command, names) {
  const resume = () => cli(['sweep', ...`${command} --replications 1 --out out --resume`.split(' ')], folder);
  expect(resume()).toMatchObject({ status: 0 });
  const ledger = read(folder, 'out/sweep.jsonl');
  for (const name of names) {
    const original = readFileSync(join(folder, name));
    appendFileSync(join(folder, name), '\n');
    expect(resume(), name).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`${name}, which the model needs`),
    });
    writeFileSync(join(folder, name), original);
  }
  expect(read(folder, 'out/sweep.jsonl')).toBe(ledger);
  return resume;
}

test('a sweep is not resumed after an edit to any file that its code needs', () => {
  const folder = folderWith({
    'model.ts': `import { readFileSync } from 'node:fs';
      import { a } from '#lib/a.js';
      import { Size } from './sizes.js';
      import 'helper';
      ${IDLE}
      export const optional = () => import('./absent.js');
      export const summary = (_, { file }) => ({ n: a + Size.Big + readFileSync(file).length + readFileSync('table.csv').length });`,
    'package.json': '{ "version": "1.0.0", "imports": { "#lib/*": "./lib/*" } }',
    'tsconfig.json': '{ "compilerOptions": { "target": "ES2020" } }',
    'lib/a.ts': `export { default as a } from './b.js';`,
    'lib/b.js': `import c from './c.cjs'; export default c;`,
    'lib/c.cjs': `module.exports = require('./d');`,
    'lib/d.json': '1',
    'sizes.ts': 'export const enum Size { Big = 2 }',
    'copy.mjs': `import './clone.mjs'; export default structuredClone;`,
    'clone.mjs': '',
    'table.csv': '1',
    'given.csv': '1',
    'notes.txt': '',
    'node_modules/helper/package.json': '{}',
    'node_modules/helper/index.js': '',
  });
  const resume = expectRefusals(folder, 'model.ts --param file=given.csv --copy copy.mjs', [
    ...['lib/d.json', 'sizes.ts', 'tsconfig.json', 'table.csv', 'given.csv', 'clone.mjs'],
    'node_modules/helper/index.js',
  ]);
  writeFileSync(join(folder, 'lib/b.ts'), 'export default 5;');
  expect(resume().stderr).toContain('lib/b.ts, which the model needs');
  rmSync(join(folder, 'lib/b.ts'));
  writeFileSync(join(folder, 'package.json'), read(folder, 'package.json').replace('1.0.0', '1.1.0'));
  writeFileSync(join(folder, 'notes.txt'), 'edited');
  expect(resume()).toMatchObject({ status: 0, stderr: '' });
});

test('a sweep is not resumed after an edit to an include, the events or an inner diagram', () => {
  const folder = folderWith(examples('wildfire.ma', 'wildfire.inc', 'wildfire.ev'));
  expectRefusals(folder, 'wildfire.ma --until 10 --param events=wildfire.ev', ['wildfire.inc', 'wildfire.ev']);
  const diagrams = folderWith(examples('gpt.ddml.json', 'processor.ddml.json', 'transducer.ddml.json'));
  expectRefusals(diagrams, 'gpt.ddml.json --until 10', ['processor.ddml.json']);
});

test('a sweep is not resumed after an edit to the classes of a CD++ model, to a scheduler, or to what they import', () => {
  const folder = folderWith({
    ...examples('doubler.ma', 'classes.ts', 'time-slices.ts'),
    'own.ts': `export * from './classes.js';`,
    'scheduler.ts': `export { default } from './time-slices.js';`,
  });
  const command = 'doubler.ma --until 10 --param classes=own.ts --scheduler scheduler.ts';
  expectRefusals(folder, command, ['own.ts', 'classes.ts', 'scheduler.ts', 'time-slices.ts']);
});

test('a sweep is resumed after its files are saved again, and after its folder has moved', () => {
  const folder = folderWith({
    'tsconfig.json': '{ "compilerOptions": { "target": "ES2020" } }',
    'first/model.ts': `import { n } from './n.js';\n${IDLE}export const summary = () => (console.log('ran'), n);`,
    'first/n.ts': 'export const n = 1;',
  });
  const resumeIn = (name) => cli('sweep model.ts --replications 1 --out out --resume'.split(' '), join(folder, name));
  const { stdout, stderr } = resumeIn('first');
  expect(stderr).toContain('ran');
  writeFileSync(join(folder, 'first/n.ts'), read(folder, 'first/n.ts'));
  mkdirSync(join(folder, 'deeper'));
  renameSync(join(folder, 'first'), join(folder, 'deeper/second'));
  expect(resumeIn('deeper/second')).toMatchObject({ status: 0, stdout, stderr: '' });
  rmSync(join(folder, 'tsconfig.json'));
  expect(resumeIn('deeper/second')).toMatchObject({ status: 2, stderr: expect.stringContaining('tsconfig.json') });
});

test('a file that the model writes does not stop it from being resumed', () => {
  const model = `import { appendFileSync } from 'node:fs';\n${IDLE}
    export const summary = () => (appendFileSync(new URL('./log.txt', import.meta.url), 'ran'), 1);`;
  const folder = folderWith({ 'model.mjs': model, 'log.txt': '' });
  const resume = expectRefusals(folder, 'model.mjs', []);
  expect(resume()).toMatchObject({ status: 0, stderr: expect.stringContaining('warning: log.txt has changed') });
});

test('an edit in mid-sweep fails only the runs that would see it, and edited data gets a warning', () => {
  const folder = folderWith({
    'model.mjs': `import { readFileSync, writeFileSync } from 'node:fs';
      import { rate } from './rate.mjs';
      ${IDLE}
      export function summary(_, { x }) {
        if (x === 1) for (const name of ['rate.mjs', 'data.txt']) writeFileSync(name, 'export const rate = 2;');
        if (x === 3) process.exit();
        return rate * Math.sign(readFileSync('data.txt').length);
      }`,
    'rate.mjs': 'export const rate = 1;',
    'data.txt': '1',
  });
  const { status, stderr } = cli(
    'sweep model.mjs --param x=1..4 --replications 1 --workers 1 --out out'.split(' '),
    folder,
  );
  expect([status, stderr]).toEqual([1, expect.stringContaining('warning: data.txt was changed while the sweep ran')]);
  const failure = ',1,,rate.mjs was changed while the sweep ran\n';
  expect(read(folder, 'out/runs.csv')).toBe(`x,seed,value,error\n1,1,1,\n2,1,1,\n3${failure}4${failure}`);
});

test('no file of --out replaces an input', () => {
  const folder = folderWith({ 'model.mjs': `${IDLE}export const summary = () => 1;`, grid: 'x=1' });
  const resume = expectRefusals(folder, 'model.mjs --params grid', []);
  rmSync(join(folder, 'out/runs.csv'));
  symlinkSync('../grid', join(folder, 'out/runs.csv'));
  expect(resume()).toMatchObject({ status: 2, stderr: expect.stringContaining('in use already') });
  expect(read(folder, 'grid')).toBe('x=1');
});
