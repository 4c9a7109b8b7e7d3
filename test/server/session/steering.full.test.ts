import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { doing, traceOfBursts } from '../../support/served-models.js';
import { soon } from '../../support/server.js';
import { opened, testSteeringOn } from './steering.js';

const SOURCE = { kind: 'state', path: 'source' };

describe('in lockstep', () => testSteeringOn({ workers: 2, sync: 'lockstep' }));
describe('under Time Warp', () => testSteeringOn({ workers: 3, sync: 'optimistic' }));

describe('the Governor', () => {
  async function held(params = {}) {
    const all = await opened('bursts.ts', { params });
    const { server, run, page } = all;
    const stuck = await server.attach(run, { draws: false });
    stuck.look([SOURCE]);
    await stuck.order('governor', { isOn: true });
    await page.order('run');
    await page.reaches('running');
    // The answer shows that the run has had its turn since it was told to go.
    await page.ask('search', { text: 'x' });
    expect((await server.call('GET', `runs/${run.id}`)).clock.time).toBe(0);
    return { ...all, stuck };
  }

  test.each([
    ['is hidden', ({ stuck }) => stuck.look([SOURCE], { isVisible: false })],
    ['is closed', ({ stuck }) => stuck.socket.terminate()],
    ['closes its last view', ({ stuck }) => stuck.look([], { count: 0 })],
    ['is frozen', () => undefined],
    ['switches it off', ({ stuck }) => stuck.order('governor', { isOn: false })],
  ])('lets go when the page that it waits for %s', async (_, act) => {
    const all = await held();
    await act(all);
    await all.page.reaches('done');
  });

  test('does not wait for a page again until it has drawn, and tells it so', async () => {
    const { page, stuck } = await held();
    await page.reaches('done');
    stuck.draws = true;
    stuck.send({ type: 'drawn' });
    await soon(() => stuck.latest).toMatchObject({ isAwaited: true, status: { state: 'done' } });
  });

  test('goes through a reset and a long gap', async () => {
    const { page, stuck } = await held({ gap: 1e12 });
    await page.order('reset');
    await page.reaches('paused');
    stuck.draws = true;
    stuck.send({ type: 'drawn' });
    await soon(() => stuck.latest.epoch).toBe(page.latest.epoch);
    await page.order('run');
    await stuck.reaches('done');
    const instants = new Set(traceOfBursts({ gap: 1e12 })['source.sent'].map(({ time }) => time));
    expect(new Set(stuck.scenes.map(({ time }) => time))).toEqual(instants);
  });

  test('does not stop at instants for a view that shows nothing', async () => {
    const { page } = await opened('endless.mjs', { until: 100_000 });
    page.look([]);
    await page.order('governor', { isOn: true });
    await page.order('run');
    await page.reaches('done');
    expect(page.updates).toBeLessThan(5000);
  });
});

test('a reset ends a model that loops, and reads its file anew', async () => {
  const { folder, page } = await opened('loop.mjs', { until: 5 });
  await page.order('run');
  await page.reaches('running');
  writeFileSync(join(folder, 'loop.mjs'), doing(''));
  await page.order('reset');
  await page.reaches('paused');
  await page.order('run');
  await page.reaches('done');
});

test('in real time, a passive model waits for what is injected', async () => {
  const { page } = await opened('bursts.ts', { params: { bursts: 0 } });
  page.look([{ kind: 'state', path: 'sink.adder' }]);
  await page.order('speed', { speed: 1000 });
  await page.order('run');
  await soon(() => page.latest.status.clock.time).toBeGreaterThan(100);
  await page.order('inject', { path: '', input: 'extra', text: '5' });
  await soon(() => page.scenes.at(-1).fields).toEqual([['total', '5']]);
  expect(page.latest.status).toMatchObject({ state: 'running', clock: { next: Infinity } });
});

test('the structure is shown as it is now, if it changes', async () => {
  const { page } = await opened('party.ts');
  const names = async () =>
    (await page.ask('level', { path: '', offset: 0, count: 50 })).components.map(({ name }) => name);
  const before = await names();
  await page.order('step', { count: 5 });
  await soon(names).not.toEqual(before);
  page.look([{ kind: 'boxes', paths: [...(await names()), 'gone'] }]);
  await soon(() => page.scenes.at(-1)?.atomics.length).toBeGreaterThan(0);
  await page.order('run', { until: 30 });
  await soon(() => page.latest.status.clock.time).toBe(30);
});
