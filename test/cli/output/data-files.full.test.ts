// Which of the files that a model names are its inputs.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, folderWith } from '../../support/index.js';
import { TICKER } from './output-cases.js';
import { shell } from '../shell.js';

function runWith(body, flags, old = 'old') {
  const model = `import { readFileSync, writeFileSync } from 'node:fs';\n${TICKER.replace('default', 'default () =>')}
    export const params = { name: 'default.csv' };
    export const summary = (run, { name }) => { ${body}; return { n: 1 }; };`;
  const folder = folderWith({ 'm.mjs': model, 'a.csv': old, 'default.csv': old, 'other.csv': old, bare: old });
  const { status, stderr } = cli(['run', 'm.mjs', ...flags.split(' ')], folder);
  return { status, stderr, text: readFileSync(join(folder, flags.split(/[ =]/).at(-1)), 'utf8') };
}

test.each([
  ['', '--param name=a.csv --trace csv=a.csv'],
  ['', '--param name=file://host/a.csv --trace csv=default.csv'],
  ["readFileSync('other.csv')", '--param name=a.csv --trace csv=a.csv'],
  ["writeFileSync(name + '.txt', '')", '--param name=a.csv --save-activity a.csv'],
])('a model that does "%s" may have %s', (body, flags) => {
  expect(runWith(body, flags)).toMatchObject({ status: 0, stderr: '', text: expect.not.stringMatching(/^old/) });
});

test.each([
  ['readFileSync(name)', '--param name=a.csv --trace csv=a.csv'],
  ['readFileSync(`./${name}`)', '--param name=bare --save-activity bare'],
  ['readFileSync(name)', '--save-activity default.csv'],
])('a model that does "%s" is refused %s', (body, flags) => {
  expect(runWith(body, flags)).toEqual({ status: 2, stderr: expect.stringContaining('in use already'), text: 'old' });
});

test('a model may read the activity that the last run has saved', () => {
  const { text } = runWith('', '--save-activity a.csv');
  expect(runWith("readFileSync('a.csv')", '--save-activity a.csv', text)).toMatchObject({ status: 0, stderr: '' });
});

test('several outputs may go to standard output', () => {
  const script = 'ln -s /dev/fd/1 out; W run m.mjs --trace jsonl=out --save-activity out > all';
  const { status, read } = shell(script, { 'm.mjs': TICKER });
  expect([status, read('all')]).toEqual([0, expect.stringMatching(/^(?=.*\{"time":3)(?=.*item,from)/s)]);
});
