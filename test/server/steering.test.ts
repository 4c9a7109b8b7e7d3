import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cliJson, resultOf } from '../support/index.js';
import { doing, examples, servedFolder, traceOfBursts } from '../support/served-models.js';
import { cellsOf, serve, soon } from '../support/server.js';

const SOURCE = { kind: 'state', path: 'source' };
const NUMBERS = { track: { path: 'source', of: 'output', name: 'number' } };

async function opened(model, options = {}, files = {}) {
  const folder = servedFolder(files);
  const server = await serve(folder);
  const run = await server.start(model, options);
  const page = await server.attach(run);
  await page.reaches('paused');
  return { folder, server, run, page };
}

describe.each([
  ['one core', {}],
  ['lockstep', { workers: 2, sync: 'lockstep' }],
  ['Time Warp', { workers: 3, sync: 'optimistic' }],
])('on %s', (_, engine) => {
  test('a governed run shows every instant of the cells, and ends as a local run does', async () => {
    const { page } = await opened('fire', { ...engine, params: { size: 12, spacing: 12 }, until: 20 });
    page.look([{ kind: 'cells', grid: 0, channel: 0 }]);
    await page.order('governor', { isOn: true });
    await page.order('run');
    await page.reaches('done');
    const local = cliJson(['fire', '--param', 'size=12', '--param', 'spacing=12', '--until', '20']);
    expect([...new Set(page.scenes.map(({ time }) => time))]).toEqual([...Array(21).keys()]);
    expect(cellsOf(page.scenes.at(-1)).reduce((sum, value) => sum + value)).toBeCloseTo(
      local.summary.temperatureSum,
      6,
    );
    expect(page.latest.status.outcome.report).toMatchObject(resultOf(local));
  });

  test('it steps, tracks from mid-run, injects, and shows messages', async () => {
    const { page } = await opened('bursts.ts', engine);
    page.look([{ kind: 'boxes', paths: ['source', 'sink'] }]);
    await page.order('step', { count: 4 });
    await soon(() => page.scenes.at(-1)?.sent.at(-1)).toMatchObject({ text: expect.stringMatching(/4|hello/) });
    expect(page.scenes.at(-1).atomics).toEqual([['source', { phase: 'bursting', next: 2 }]]);
    await page.order('track', NUMBERS);
    await page.order('inject', { path: '', input: 'extra', text: '1000', time: 5.5 });
    await expect(page.order('inject', { path: '', input: 'extra', text: 'word' })).rejects.toThrow('number');
    await expect(page.order('run', { until: 1 })).rejects.toThrow('The clock is at 2');
    await page.order('run');
    await page.reaches('done');
    expect(page.events).toEqual(traceOfBursts()['source.out.number'].slice(4));
    expect(page.latest.status.outcome.summary.json).toBe('{"total":1666}');
  });

  test('a failure has its path and time, and a reset follows it with the same tracks', async () => {
    const { page } = await opened('bursts.ts', { ...engine, params: { failsAt: 3 } });
    await page.order('track', NUMBERS);
    await page.order('run');
    await page.reaches('failed');
    expect(page.latest.status).toMatchObject({ failure: { path: 'source', time: 3 }, clock: { time: 3, next: 3 } });
    expect(page.events.map(({ value }) => value)).toEqual([1, 2, 3, 4, 5, 6]);
    await page.order('reset');
    await page.reaches('paused');
    await page.order('run', { until: 1 });
    await soon(() => page.events.map(({ value }) => value)).toEqual([1, 2, 3]);
  });

  test("the model's stop condition ends it", async () => {
    const { page } = await opened('light.ts', { ...engine, until: 1e6 }, examples('light.ts'));
    await page.order('run');
    await page.reaches('done');
    expect(page.latest.status.outcome.report).toMatchObject({ time: 250, stopped: 'condition' });
  });
});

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
  const { folder, page } = await opened('loop.mjs', { until: 5 }, { 'loop.mjs': doing('for (;;);') });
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
  const { page } = await opened('party.ts', {}, examples('party.ts'));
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
