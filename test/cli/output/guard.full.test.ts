import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli } from '../../support/index.js';
import { expectRefusal, folderOfInputs } from './output-cases.js';

const NEEDED = 'as a file that the model needs';

test.each([
  ['run m.mjs --workers 2 --save-allocation hard.csv', 'as the model (m.mjs)'],
  ['run m.mjs --save-activity lib/rates.csv', NEEDED],
  ['run m.mjs --save-activity table.csv', NEEDED],
  ['run m.mjs --save-activity node_modules/helper/index.js', NEEDED],
  ['run optional.mjs --save-activity lib/rates.mjs', NEEDED],
  ['run gpt.ddml.json --trace csv=processor.ddml.json', NEEDED],
  ['run wildfire.ma --trace csv=wildfire.inc', NEEDED],
  ['run m.mjs --copy copy.mjs --trace csv=lib/clone.mjs', 'as a file that the input of --copy needs'],
  ['run m.mjs --trace copy.mjs=copy.mjs', 'as the input of --trace'],
  ['run m.mjs --params m.params --save-activity lib/../m.params', 'as the input of --params'],
  ['run m.mjs --param data=presses.txt --trace csv=presses.txt', 'as a parameter of the model'],
  ['run m.mjs --interrupts presses.txt --save-activity presses.txt', 'as the input of --interrupts'],
  ['run m.mjs --workers 2 --relocator moves.csv --save-allocation moves.csv', 'as the input of --relocator'],
  ['run wildfire.ma --events WILDFIRE.EV --log run --log-format indexed', 'run01 is in use already'],
  ['run wildfire.ma --log b --log-format indexed --output b02', 'as the output of --log'],
  ['run m.mjs --checkpoint c --trace csv=c/checkpoint-000001.msgpack', 'as one of the files of --checkpoint'],
  ['run m.mjs --checkpoint c/d --save-activity c', 'as a folder for --checkpoint'],
  ['run m.mjs --checkpoint table.csv/c', 'table.csv is not a folder'],
  ['run m.mjs --save-activity lib', 'Cannot write lib: it is a folder'],
  ['run m.mjs --save-activity loop', 'its symbolic links form a loop'],
  ['drawlog a.log --out a.log', 'as the log'],
  ['drawlog index.log --out index.log01', 'as the log'],
  ['drawlog a.log --png frames', 'frames/s-000000.png is in use already, as the log'],
  ['drawlog a.log --png new --palette wildfire.pal --out wildfire.pal', 'as the input of --palette'],
  ['convert wildfire.ma --out link.ddml.json --force', NEEDED],
  ['generate gpt.ddml.json --force', NEEDED],
])('"%s" is refused', expectRefusal);

test('a submission is refused before it is sent', () => {
  // Nothing listens there, and nothing is asked.
  expectRefusal('submit m.mjs --server http://127.0.0.1:0/#token=a --record link.warprec', 'as the model');
});

test('outputs may share a folder that the run makes, and replace those of an earlier run', () => {
  const folder = folderOfInputs();
  const args = 'run m.mjs --checkpoint out/saved --resume --trace csv=out/saved/t.csv --save-activity out/a.csv';
  for (const until of ['1', '2']) expect(cli([...args.split(' '), '--until', until], folder).status).toBe(0);
  expect(readdirSync(join(folder, 'out'), { recursive: true })).toHaveLength(5);
});

test('an allocation is read and saved again in place', () => {
  const folder = folderOfInputs();
  writeFileSync(join(folder, 'a.csv'), 'path,worker\n,1\n');
  const args = 'run gpt.ddml.json --until 1 --workers 2 --virtual 1 --allocator a.csv --save-allocation a.csv';
  const byHand = expect.stringMatching(/^warning: --save-allocation will replace .*a\.csv.*\n$/);
  for (const stderr of [byHand, '']) expect(cli(args.split(' '), folder)).toMatchObject({ status: 0, stderr });
  expect(readFileSync(join(folder, 'a.csv'), 'utf8')).toMatch(/^# warpdevs allocation 1\npath,worker\n(\w+,1\n){3}$/);
});
