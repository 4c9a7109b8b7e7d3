// A model for sweeps, and ways to read what they leave.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, folderWith, ROOT } from '../../support/index.js';

const MODEL = `import { existsSync } from 'node:fs';
import { atomic, field } from 'warpdevs';
export const params = { x: 0, text: '' };
export const until = 10;
export const stopWhen = ({ text }) => ({ '': (s) => text === 'early' && s.throws === 3 });
export function checkParams({ x }) {
  if (x < 0) throw new RangeError('x is negative');
}
export default ({ x, text }) => atomic({
  name: 'Dice',
  state: { sum: 0, throws: 0, rng: field.random() },
  timeAdvance: () => 1,
  internal(s) {
    if (text === 'throw') throw new Error('broken on purpose');
    if (text === 'exit') process.exit(3);
    while (x === 3 && existsSync('hold'));
    s.throws++;
    s.sum += x + s.rng.next();
  },
});
export function summary(run, { x }) {
  console.log('ran ' + x);
  return { sum: run.stateOf('').sum, nested: { time: run.time }, name: 'no number' };
}`;

export const folderWithModel = (files = {}) => folderWith({ 'model.mjs': MODEL, ...files });
export const sweep = (folder, flags) => cli(['sweep', 'model.mjs', ...flags.split(' ')], folder);
export const read = (folder, name) => readFileSync(join(folder, name), 'utf8');
export const filesOf = (folder, out) =>
  ['means.csv', 'runs.csv', 'plot.svg'].map((name) => read(folder, `${out}/${name}`));
export const ranIn = (stderr) => (stderr.match(/^ran .*/gm) ?? []).sort();
export const paramsOf = ({ stdout }) => JSON.parse(stdout).points.map(({ params }) => params);

export const stored = (version, name) => read(ROOT, `test/data/sweep-v${version}/${name}`);

/** A folder with the sweep that was saved in version 1. */
export const savedSweep = (change = (text) => text) =>
  folderWith({ 'model.mjs': stored(1, 'model.mjs'), 'out/sweep.jsonl': change(stored(1, 'sweep.jsonl')) });
export const RESUME = '--param x=1..3 --replications 1 --out out --resume';

export const GRID = '\ufeff# grid\r\n\r\n\tx\t=\t0.1..0.3:0.1, 2..1  # loads\r\ntext = "é, #1"\r\n';
