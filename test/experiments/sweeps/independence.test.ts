// No run of a sweep may affect another.
import { expect, test } from 'vitest';
import { folderWith } from '../../support/index.js';
import { sweep } from './support.js';

const pointsOf = ({ stdout }) => JSON.parse(stdout).points;

const LATE = `import { readFile } from 'node:fs/promises';
import { atomic } from 'warpdevs';
const fail = () => { throw new Error('late'); };
const deeds = {
  reject: () => Promise.reject(new Error('late')),
  microtask: () => queueMicrotask(fail),
  tick: () => process.nextTick(fail),
  immediate: () => setImmediate(() => setImmediate(fail)),
  timer: () => setTimeout(() => setTimeout(fail, 10), 10),
  interval: () => setInterval(fail, 5),
  file: () => readFile('late'),
  null: () => { throw null; },
  stack: () => deeds.stack() + 1,
  exit: () => process.exit(0),
  handled: () => Promise.reject(new Error('late')).catch(() => 0),
  cleared: () => clearTimeout(setTimeout(fail, 500)),
  watchdog: () => setTimeout(fail, 3_600_000),
  // It is not waited for, and fires during a later run.
  unreferenced: () => setInterval(() => globalThis.isLater && fail(), 1).unref(),
  later: () => (globalThis.isLater = setTimeout(() => 0, 20)),
  ok() {},
};
export const params = { how: '' };
export const until = 1;
export default ({ how }) => atomic({ name: 'A', timeAdvance: () => 1, internal: () => void deeds[how]() });
export const summary = () => ({ n: 1 });`;

test.each([1, 3])('an error that comes late fails the run that caused it, and no other, on %i workers', (workers) => {
  const expected = {
    reject: 'rejected.*late',
    ok: '',
    microtask: 'late',
    tick: 'late',
    immediate: 'late',
    timer: 'late',
    interval: 'late',
    handled: '',
    file: 'ENOENT',
    cleared: '',
    null: 'null',
    stack: 'call stack',
    watchdog: '',
    unreferenced: '',
    later: '',
    ...(workers === 1 && { exit: 'thread died' }),
  };
  const flags = `--param how=${Object.keys(expected)} --replications 2 --workers ${workers} --json`;
  const result = sweep(folderWith({ 'model.mjs': LATE }), flags);
  expect(pointsOf(result).map(({ params, failures }) => [params.how, failures.map(({ error }) => error)])).toEqual(
    Object.entries(expected).map(([how, error]) => [how, error ? [1, 2].map(() => expect.stringMatching(error)) : []]),
  );
  expect(result.status).toBe(1);
  if (workers === 1) expect(result.stderr).toContain('late. Its run had already ended.');
});

test("every run gets the file's defaults as they were, and a counter in the file gets a warning", () => {
  const model = `import { atomic } from 'warpdevs';
class Bin { items = [[1], [2]]; }
const FIFO = { name: 'fifo' };
export const params = {
  list: [3, 1, 2], bin: new Bin(), policy: FIFO, table: { a: 1, b: 2 }, map: new Map([[1, { n: 1 }]]), set: new Set([1]),
  bytes: new Float64Array(1), date: new Date(0), log: console,
};
let built = 0;
let scratch = 0;
export const checkParams = ({ list }) => void list.push(4);
export default (p) => {
  built++;
  scratch = 0;
  scratch += p.list.shift() + p.list.sort().length + p.bin.items.pop().pop() + params.map.get(1).n++ + p.bytes[0]++;
  scratch += Object.values(p.table)[0] + p.set.add(p.set.size + 1).size + p.date.setTime(p.date.getTime() + 1);
  delete p.table.a;
  p.table.a = 5;
  return atomic({ name: 'A' });
};
export const summary = (_, p) => ({ scratch, last: p.list.pop(), isFifo: p.policy === FIFO });`;
  const result = sweep(folderWith({ 'model.mjs': model }), '--replications 4 --workers 1 --json');
  const { scratch, last, isFifo } = pointsOf(result)[0].measures;
  expect([scratch, last, isFifo]).toMatchObject([13, 4, 1].map((mean) => ({ mean, deviation: 0, count: 4 })));
  expect(result.stderr).toMatch(/^warning: model\.mjs:12: the variable "built" keeps its value[^\n]*\n$/);
});

test("what a builder makes of a default is not taken for an earlier run's change", () => {
  const model = `import { atomic } from 'warpdevs';
export const params = { k: 1, list: [0] };
export default ({ k, list }) => {
  list.push(...Array(k).fill(0));
  return atomic({ name: 'A', params: { list }, state: { n: 0 }, init: (s) => void (s.n = s.list.push(0)) });
};
export const summary = (run) => run.stateOf('').n;`;
  const result = sweep(folderWith({ 'model.mjs': model }), '--param k=1..3 --replications 1 --workers 1 --json');
  expect(pointsOf(result).map(({ measures }) => measures.value.mean)).toEqual([3, 4, 5]);
});
