import { expect, test } from 'vitest';
import { cliJson, resultOf } from '../../support/index.js';
import { doing, examples, servedFiles, traceOfBursts } from '../../support/served-models.js';
import { cellsOf, sharedServer, soon } from '../../support/server.js';

const NUMBERS = { track: { path: 'source', of: 'output', name: 'number' } };

const server = sharedServer(servedFiles({ ...examples('light.ts', 'party.ts'), 'loop.mjs': doing('for (;;);') }));

/** A run that is ready to go, and a page that controls it. */
export async function opened(model, options = {}) {
  const { folder, ...served } = await server();
  const run = await served.start(model, options);
  const page = await served.attach(run);
  await page.reaches('paused');
  return { folder, server: served, run, page };
}

/** What a page must be able to do alike on any engine. */
export function testSteeringOn(engine) {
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
    const { page } = await opened('light.ts', { ...engine, until: 1e6 });
    await page.order('run');
    await page.reaches('done');
    expect(page.latest.status.outcome.report).toMatchObject({ time: 250, stopped: 'condition' });
  });
}
