import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { expect } from 'vitest';
import { spaceWith } from '../../support/cdpp.js';
import { cli, folderWith, ROOT } from '../../support/index.js';

const example = (name) => readFileSync(join(ROOT, 'docs/examples', name), 'utf8');
export const NAMES = ['wildfire.ma', 'wildfire.inc', 'wildfire.ev', 'wildfire.pal', 'crystal.ma', 'crystal.val'];
export const EXAMPLES = Object.fromEntries(NAMES.map((name) => [name, example(name)]));

const BELT = spaceWith(
  'rule : { (0,-1) } 100 { cellpos(1) > 0 } rule : { (0,0) } 1 { t }',
  'in : i out : o link : i in@s(0,0) out@s(0,2) o',
  'in : i out : o link : i i@s o@s o',
);
export const runBelt = (folder, ...flags) =>
  cli(['run', 'belt.ma', '--events', 'belt.ev', '--until', '0:0:1:0', ...flags], folder);
export const BELT_FILES = {
  'belt.ma': BELT,
  'belt.ev': '00:00:00:040 i 2.5',
  'belt.pal': '[0;1] 10 20 30\n[2;3] 200 0 0',
};

/** Runs the belt with a log, and draws that as text and as pictures. */
export function expectDrawingsOfBelt(format) {
  const folder = folderWith(BELT_FILES);
  runBelt(folder, '--log', 'a.log', '--log-format', format);
  const rows = (...flags) =>
    cli(['drawlog', 'a.log', '--width', '4', '--precision', '1', ...flags], folder)
      .stdout.match(/(?<=Time: 00:00:00:)\d+|(?<=0\|).*(?=\|)/g)
      .join('|');
  expect(rows()).toBe('000| 0.0 0.0 0.0|050| 2.5 0.0 0.0|150| 2.5 2.5 0.0|250| 2.5 2.5 2.5');
  expect(rows('--from', '100', '--every', '100', '--blank-zeros')).toBe(
    '100| 2.5        |200| 2.5 2.5    |300| 2.5 2.5 2.5',
  );
  cli(['drawlog', 'a.log', '--png', 'frames', '--palette', 'belt.pal', '--cell-size', '2'], folder);
  const names = readdirSync(join(folder, 'frames'));
  const { width, height, data } = PNG.sync.read(readFileSync(join(folder, 'frames', names[1])));
  expect([names.length, width, height, ...data.subarray(28, 31), ...data.subarray(32, 35)]).toEqual([
    4, 6, 2, 200, 0, 0, 10, 20, 30,
  ]);
}
