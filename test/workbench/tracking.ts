import { parse } from 'csv-parse/sync';
import { expect } from 'vitest';
import { traceOfBursts } from '../support/served-models.js';
import { soon } from '../support/server.js';
import { browserTest, colourAt, openRun } from './browser.js';

const TRACKS = ['source.phase', 'source.out.number', 'source.out.word', 'sink.adder.total'];

async function tracking(params) {
  const user = await openRun('bursts.ts', { params });
  for (const label of TRACKS) {
    await user.select(label.replace(/(\.out)?\.\w+$/, ''));
    await user.track(label);
  }
  return user;
}

browserTest(
  'with the Governor on, the events drawn equal the trace, and all views agree on every instant',
  async () => {
    const params = { bursts: 40, gap: 1e6 };
    const { page, button, shows, noteDrawing, view } = await tracking(params);
    await button('source', view('Structure')).waitFor();
    await page.getByRole('switch').click();
    await shows('Views').toBe('Every instant is drawn');
    const drawnSoFar = await noteDrawing();
    await button('Run').click();
    await shows('State').toBe('done');
    const [drawn, trace] = [await drawnSoFar(), traceOfBursts(params)];
    const afterStart = ({ time }) => time > 0;
    for (const label of TRACKS) {
      const paintings = drawn.filter(({ track }) => track === label);
      const events = paintings.flatMap((painting) => painting.events);
      expect(events.map(({ time, step, value }) => ({ time, step, value }))).toEqual(trace[label].filter(afterStart));
      expect(paintings.filter(({ time, events }) => events.some((event) => event.time !== time))).toEqual([]);
    }
    const instants = [...new Set(trace['source.sent'].filter(afterStart).map(({ time }) => time))];
    for (const name of ['Structure', 'Time view']) {
      expect([
        ...new Set(drawn.filter((each) => each.view === name && afterStart(each)).map(({ time }) => time)),
      ]).toEqual(instants);
    }
    const times = drawn.map(({ time }) => time);
    expect(times).toEqual(times.toSorted((one, other) => one - other));
  },
);

browserTest('the Governor is switched in mid-run, and a hidden or closed tab holds nothing up', async () => {
  const { page, button, shows, labelled, noteDrawing, server, run } = await openRun('endless.mjs');
  await button('Run').click();
  await shows('Views').toBe('Sampling: views skip instants');
  await page.getByRole('switch').click();
  await shows('Views').toBe('Every instant is drawn');
  const drawnSoFar = await noteDrawing();
  const instants = async () => [...new Set((await drawnSoFar()).map(({ time }) => time))];
  await soon(async () => (await instants()).length).toBeGreaterThan(30);
  // A slice at full speed may have been under way.
  const governed = (await instants()).slice(5);
  expect(governed).toEqual(governed.map((_, index) => governed[0] + index));

  const clock = async () => (await server.call('GET', `runs/${run.id}`)).clock.time;
  const setHidden = (value) =>
    page.evaluate((value) => {
      Object.defineProperty(document, 'hidden', { value, configurable: true });
      document.dispatchEvent(new Event('visibilitychange'));
    }, value);
  await setHidden(true);
  await soon(clock).toBeGreaterThan(governed[0] + 1e6);
  await setHidden(false);
  await shows('Views').toBe('Every instant is drawn');
  const time = Number(await labelled('Clock').textContent());
  await page.close();
  await soon(clock).toBeGreaterThan(time + 1e6);
});

browserTest(
  'time views share an axis, keep the events of one instant apart, and match the table and the CSV',
  async () => {
    const params = { bursts: 4, word: '=1+2, "x"' };
    const { button, shows, labelled, view, addView, noteDrawing, download } = await tracking(params);
    await button('Close the view', view('Structure')).click();
    const drawnSoFar = await noteDrawing();
    await button('Run').click();
    await shows('State').toBe('done');
    await shows('Value of source.out.number').toBe('at 4: 10, 11, 12');
    await shows('Value of source.phase').toBe('resting');
    const last = (await drawnSoFar()).flatMap(({ track, events }) => (track === TRACKS[1] ? events : [])).slice(-3);
    expect(last.map(({ x }) => Math.round(x - last[0].x))).toEqual([0, 6, 12]);
    const lane = labelled('source.out.number over time').locator('canvas');
    const { width } = await lane.boundingBox();
    for (const { x } of last)
      expect(await colourAt(lane, x / width, 0.6)).not.toBe(await colourAt(lane, (x + 3) / width, 0.6));

    await addView('Time view');
    const axes = () =>
      view('Time view')
        .getByRole('img', { name: /^Time from/ })
        .evaluateAll((all) => all.map((each) => each.ariaLabel));
    const [whole] = await axes();
    await labelled('source.phase over time').first().press('+');
    await labelled('source.phase over time').first().press('ArrowLeft');
    await soon(async () => (await axes())[1]).not.toBe(whole);
    expect(new Set(await axes()).size).toBe(1);
    await button('Fit').last().click();
    await soon(axes).toEqual([whole, whole]);
    await labelled('Unit of sink.adder.total').first().fill('kg');
    await soon(() => labelled('Unit of sink.adder.total').last().inputValue()).toBe('kg');

    await addView('Table');
    await soon(() => view('Table').getByRole('row').last().textContent()).toBe('43sink.adder.total78');
    const rows = parse(await download(button('Download as CSV', view('Table'))), { columns: true });
    for (const label of TRACKS) {
      const own = rows.filter(
        ({ model, item, name }) => `${model}${item === 'output' ? '.out' : ''}.${name}` === label,
      );
      const expected = traceOfBursts(params)[label].map(({ time, step, value }) =>
        [time, step, value === params.word ? `'${value}` : value].map(String),
      );
      expect(own.map(({ time, step, value }) => [time, step, value])).toEqual(expected);
    }
  },
);

browserTest('a track starts in mid-run, and a time view holds a million points', async () => {
  const { button, shows, type, track, addView, view, labelled } = await openRun('endless.mjs', { until: 1_000_010 });
  await type('Time to run to', '10');
  await shows('Clock').toBe('10');
  await track('Doer.count');
  await button('Run').click();
  await shows('State').toBe('done');
  await addView('Table');
  await soon(() => view('Table').textContent()).toContain('of 1,000,001');
  await shows('Value of Doer.count').toBe('1000010');
  await labelled('First row').press('Home');
  await soon(() => view('Table').getByRole('row').nth(1).textContent()).toMatch(/^10\dDoer.count10$/);
});
