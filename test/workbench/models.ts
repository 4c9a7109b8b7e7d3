import { expect } from 'vitest';
import { cliJson } from '../support/index.js';
import { soon } from '../support/server.js';
import { browserTest, openRun } from './browser.js';

browserTest('boxes open and close, show phase and time left, and messages travel through them', async () => {
  const { page, button, view, type, shows } = await openRun('bursts.ts');
  const structure = view('Structure');
  const textOf = (path) => soon(() => button(path, structure).textContent());
  await textOf('source').toBe('sourcerestingσ 1');
  await type('Time to run to', '0.75');
  await textOf('source').toBe('sourcerestingσ 0.25');
  await button('Open sink').press('Enter');
  await textOf('sink.adder').toBe('adderpassiveσ ∞');
  await page.evaluate(() => {
    window.journeys = [];
    const layer = document.querySelector('.travellers');
    new MutationObserver((changes) => {
      for (const traveller of changes.flatMap(({ addedNodes }) => [...addedNodes])) {
        const [, x, y] = /([\d.]+)px, ([\d.]+)px/.exec(
          traveller.getAnimations()[0].effect.getKeyframes().at(-1).transform,
        );
        const end = new DOMPoint(+x, +y).matrixTransform(layer.getScreenCTM());
        window.journeys.push([
          traveller.textContent,
          document.elementFromPoint(end.x + 4, end.y).closest('[role=button]').ariaLabel,
        ]);
      }
    }).observe(layer, { childList: true });
  });
  await button('Step').click();
  await soon(() => page.evaluate(() => window.journeys)).toEqual([['1', 'sink.adder']]);
  await textOf('source').toBe('sourceburstingσ 0');
  await button('Close sink').click();
  await button('sink.adder', structure).waitFor({ state: 'detached' });
  await shows('Clock').toBe('1');
});

browserTest('among 100,000 atomics, one is found, shown and followed, with few elements on the page', async () => {
  const { page, button, view, addView, select, type } = await openRun('fire', { params: { size: 317 } });
  await addView('Structure');
  await soon(() => view('Structure').textContent()).toContain('1–12 of 100,490');
  await button('Later components of Fire').click();
  await button('cell_11_0', view('Structure')).waitFor();
  await select('cell_315_315');
  await type('Time to run to', '1');
  await soon(() => button('cell_315_315', view('Structure')).textContent()).toBe('cell_315_315burningσ 1');
  await soon(() => view('Inspector').textContent()).toContain('temperature800');
  expect(await page.locator('*').count()).toBeLessThan(3000);
});

browserTest('the city shows its cars, and its lights change', async () => {
  const params = { size: 4, district: 2, cars: 40, rush: 100 };
  const { view, type, shows, noteDrawing } = await openRun('city', { params });
  const lights = () =>
    view('City')
      .locator('canvas')
      .evaluate((canvas) => {
        const pixels = new Uint32Array(
          canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.buffer,
        );
        return pixels.reduce((sum, pixel, index) => sum + (pixel === 0xff5f9212 ? index : 0), 0);
      });
  await soon(lights).toBeGreaterThan(0);
  const [before, drawnSoFar] = [await lights(), await noteDrawing()];
  await type('Time to run to', '90');
  await shows('Time shown').toBe('t = 90');
  const { enRoute } = cliJson([
    'city',
    '--until',
    '90',
    ...Object.entries(params).flatMap((pair) => ['--param', pair.join('=')]),
  ]).summary;
  expect(enRoute).toBeGreaterThan(5);
  expect((await drawnSoFar()).at(-1)).toMatchObject({ time: 90, cars: enRoute });
  expect(await lights()).not.toBe(before);
});

browserTest("the workers view follows each worker's time, rollbacks, load and relocations", async () => {
  const engine = { workers: 2, sync: 'optimistic', relocator: 'activity', until: Infinity };
  const { view, button } = await openRun('ring', { ...engine, params: { work: 50_000 } });
  const workers = view('Workers');
  const column = (place) => workers.locator(`td:nth-child(${place})`).allTextContents();
  await soon(() => column(6)).toEqual(['100', '100']);
  await button('Run').click();
  await soon(() => workers.textContent()).toMatch(/optimistic · GVT [1-9].* · [1-9][\d,]* relocation/);
  await soon(async () => Math.max(...(await column(3)).map(Number))).toBeGreaterThan(0);
  await soon(() => column(4)).not.toEqual(['0', '0']);
  const sum = async (place) => (await column(place)).reduce((total, text) => total + parseInt(text), 0);
  expect(await sum(6)).toBe(200);
  expect(Math.abs((await sum(7)) - 100)).toBeLessThanOrEqual(1);
});
