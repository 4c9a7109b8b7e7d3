import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { spaceWith } from '../../support/cdpp.js';
import { cli, cliJson, folderWith } from '../../support/index.js';
import { BELT_FILES, expectDrawingsOfBelt, runBelt } from './support.js';

const STILL = 'rule : { (0,0) } 1 { t }';
const read = (folder, name) => readFileSync(join(folder, name), 'utf8');

test('the log and the output file are the same on workers, and after a checkpoint', () => {
  const here = folderWith(BELT_FILES);
  const there = folderWith(BELT_FILES);
  const flags = ['--log', 'a.log', '--output', 'a.out'];
  expect(runBelt(here, ...flags).status).toBe(0);
  expect(read(here, 'a.out')).toBe('00:00:00:000 o 0\n00:00:00:250 o 2.5\n');
  expect(read(here, 'a.log').split('\n').slice(-3, -1)).toEqual([
    'Mensaje Y / 00:00:00:250 / s(0,2)(05) / out /      2.50000 para s(02)',
    'Mensaje Y / 00:00:00:250 / top(01) / o /      2.50000 para Root(00)',
  ]);
  runBelt(there, ...flags, '--checkpoint', 'saved', '--until', '100');
  runBelt(there, ...flags, '--checkpoint', 'saved', '--resume', '--workers', '3', '--sync', 'optimistic');
  for (const name of ['a.log', 'a.out']) expect(read(there, name)).toBe(read(here, name));
});

test('drawlog draws our indexed log as text and as pictures', () => expectDrawingsOfBelt('indexed'));

test('a log may be cut off in its last line only', () => {
  const line = (ms) => `Mensaje\u00a0Y / 00:00:00:00${ms} / s(0,0)(03) / out / ${ms} para s(02)\n`;
  const draw = (text) => cli(['drawlog', 'a.log'], folderWith({ 'a.log': text }));
  expect(draw(line(1) + line(2).slice(0, 44)).stdout.match(/\d\.000/g)).toEqual(['1.000']);
  expect(draw(`${line(1).slice(0, 44)}\n${line(2)}`).stderr).toContain('a.log:1: this message lacks');
});

test('a damaged log is named by its line, and leaves no drawing', () => {
  const folder = folderWith({
    'a.log':
      'Mensaje Y / 00:00:00:000 / s(0,0)(03) / out / 1 para s(02)\nMensaje Y / 00:00:00:001 / s(0,0)(03) / out / x para s(02)',
  });
  const { status, stderr } = cli(['drawlog', 'a.log', '--out', 'a.drw'], folder);
  expect([status, stderr, readdirSync(folder)]).toEqual([
    1,
    expect.stringContaining('a.log:2: "x" is no value'),
    ['a.log'],
  ]);
});

test('a sweep measures the cells and the outputs', () => {
  const folder = folderWith({
    'a.ma': spaceWith(STILL, 'in : i out : o link : i in@s(0,0) out@s(0,0) o', 'in : i out : o link : i i@s o@s o'),
    'three.ev': '0:0:0:5 i 3',
    'six.ev': '0:0:0:5 i 6',
  });
  const measures = ['spaces.s.mean', 'outputs.o.count'].flatMap((name) => ['--measure', name]);
  cli(
    ['sweep', 'a.ma', '--param', 'events=three.ev,six.ev', '--replications', '1', '--out', 'out', ...measures],
    folder,
  );
  expect(readFileSync(join(folder, 'out/runs.csv'), 'utf8')).toMatch(/three.ev,.*1,2,?\r?\nsix.ev,.*2,2,?\r?\n/);
});

test('skipPending reaches workers and sweeps, and is a part of a checkpoint', () => {
  // The left cell wakes the lamp at 40, while its 5 is pending.
  const rules = 'rule : 1 40 { cellpos(1) = 0 } rule : 5 100 { t }';
  const folder = folderWith({
    'a.ma': spaceWith(rules, 'dim : (1,2) out : o link : out@s(0,1) o', 'out : o link : o@s o'),
  });
  const timesOf = (...flags) => cliJson(['a.ma', ...flags], folder).summary.outputs.map(({ timeMs }) => timeMs);
  const skipping = ['--cdpp-skip-pending'];
  expect(timesOf(...skipping, '--until', '20', '--checkpoint', 'saved')).toEqual([0]);
  const resuming = ['--checkpoint', 'saved', '--resume'];
  expect(cli(['run', 'a.ma', ...resuming], folder).stderr).toContain('skipPending there');
  expect(timesOf(...skipping, ...resuming, '--workers', '2', '--sync', 'optimistic')).toEqual([0, 100]);
  const measure = ['--measure', 'outputs.o.count'];
  cli(
    ['sweep', 'a.ma', '--param', 'skipPending=false,true', '--replications', '1', '--out', 'out', ...measure],
    folder,
  );
  expect(read(folder, 'out/runs.csv')).toMatch(/false,.*,3,?\r?\ntrue,.*,2,?\r?\n/);
});
