import { expect } from 'vitest';
import { Simulation } from 'warpdevs';
import fire from '../../dist/src/benchmarks/fire/index.js';
import { folderWith } from '../support/index.js';
import { soon } from '../support/server.js';
import { browserTest, colourAt, openRun, pictureOf } from './browser.js';

const FIRE = { params: { size: 11, spacing: 9, quantum: 1 }, until: 25 };
const PNG = Buffer.from('\x89PNG', 'latin1');

const BLOCK = `
  import { atomic, coupled } from 'warpdevs';
  const Cell = atomic({ name: 'Cell', params: { first: 0 }, state: { value: 0 }, init: (s) => void (s.value = s.first) });
  export default coupled('Block', {}, (block) => {
    for (let z = 0; z < 2; z++) for (let y = 0; y < 3; y++) for (let x = 0; x < 5; x++) {
      block.add(['cell', x, y, z].join('_'), Cell, { first: 100 * z + 10 * y + x });
    }
  });`;

/** By time: the temperatures, column by column. */
function temperatures() {
  const simulation = new Simulation(fire(FIRE.params));
  return Array.from({ length: FIRE.until + 1 }, (_, until) => {
    simulation.run({ until });
    return Array.from(
      { length: 121 },
      (_, at) => simulation.stateOf(`cell_${Math.floor(at / 11)}_${at % 11}`).temperature,
    );
  });
}

browserTest(
  'with the Governor on, a view in 2D and one in 3D draw every state of the cells, which then replay',
  async () => {
    const { page, button, shows, view, addView, noteDrawing, labelled } = await openRun('fire', FIRE);
    await addView('Cells in 3D');
    await shows('Cells shown').toBe('121 cells');
    await page.getByRole('switch').click();
    await shows('Views').toBe('Every instant is drawn');
    const drawnSoFar = await noteDrawing();
    await button('Run').click();
    await shows('State').toBe('done');
    const expected = temperatures();
    for (const name of ['Cells', 'Cells in 3D']) {
      const byTime = new Map(
        (await drawnSoFar()).filter((each) => each.view === name).map(({ time, values }) => [time, values]),
      );
      byTime.delete(0);
      expect([...byTime.values()]).toEqual(expected.slice(1));
    }

    const flat = view('Cells');
    await labelled('Time slider', flat).fill('7');
    await shows('Time shown', flat).toBe('t = 7');
    await labelled('The cells of Fire', flat).hover();
    await shows('Cell under the pointer').toBe(`(5, 5) = ${Number(expected[7][60].toPrecision(15))}`);
    await shows('Time shown', view('Cells in 3D')).toBe('t = 25');
    await button('Replay', flat).click();
    await shows('Time shown', flat).toBe('t = 25');
  },
);

browserTest('a palette is edited, the legend follows, and the picture is saved', async () => {
  const { button, shows, view, labelled, type, download } = await openRun('fire', FIRE);
  const canvas = view('Cells').locator('canvas');
  await type('Time to run to', '1');
  await shows('Legend').toBe('300800');
  const [lit, corner] = [
    [0.38, 0.38],
    [0.52, 0.95],
  ];
  expect([await colourAt(canvas, ...lit), await colourAt(canvas, ...corner)]).toEqual(['#fdf6b2', '#262158']);
  await button('Palette and settings').click();
  await labelled('Kind of palette').selectOption('bands');
  await labelled('Colour of band 6').fill('#00ff00');
  await type('Start of band 6', '750');
  await shows('Legend').toContain('750 to ∞');
  await button('Palette and settings').click();
  await soon(() => colourAt(canvas, ...lit)).toBe('#00ff00');
  await labelled('What to show').selectOption('phase');
  await shows('Legend').toMatch(/inactive.*unburned.*burning.*burned/);
  const before = await pictureOf(canvas);
  await button('Zoom in').click();
  await soon(() => pictureOf(canvas)).not.toBe(before);
  expect((await download(button('Save a picture'))).subarray(0, 4)).toEqual(PNG);
});

browserTest('planes stand side by side, and in 3D one orbits, hides cells and saves viewpoints', async () => {
  const { page, button, shows, view, addView, labelled, type, download } = await openRun(
    'block.mjs',
    {},
    folderWith({ 'block.mjs': BLOCK }),
  );
  const sheet = labelled('The cells of Block');
  const { width, height } = await sheet.boundingBox();
  await sheet.hover({ position: { x: 20, y: height / 2 + 20 } });
  await shows('Cell under the pointer').toBe('(0, 1, 0) = 10');
  await sheet.hover({ position: { x: width - 20, y: height / 2 + 20 } });
  await shows('Cell under the pointer').toBe('(4, 1, 1) = 114');

  await sheet.click({ position: { x: width - 20, y: height / 2 + 20 } });
  await soon(() => view('Inspector').textContent()).toMatch(/^cell_4_1_1 .*value114/);

  await button('Close the view').click();
  await addView('Cells in 3D');
  await button('Palette and settings').click();
  await shows('Cells shown').toBe('29 of 30 cells');
  await labelled('Layers to hide').fill('1');
  await shows('Cells shown').toBe('14 of 30 cells');
  await type('Hide values up to', '11');
  await shows('Cells shown').toBe('8 of 30 cells');
  const picture = () => pictureOf(view('Cells in 3D').locator('canvas'));
  const changesPicture = async (act) => {
    const before = await picture();
    await act();
    await soon(picture).not.toBe(before);
  };
  await changesPicture(() => labelled('Shape').selectOption('sphere'));
  await changesPicture(() => labelled('Scale').fill('0.5'));
  await changesPicture(() => labelled('The cells of Block in 3D').press('ArrowLeft'));
  const mine = await picture();
  await type('Name of the viewpoint', 'mine');
  await changesPicture(() => button('Top').click());
  await button('mine').click();
  await soon(picture).toBe(mine);
  expect((await download(button('Save a picture'))).subarray(0, 4)).toEqual(PNG);
  await page.reload();
  await button('Palette and settings').click();
  await button('mine').waitFor();
});

browserTest('a recording is saved, and opens like a run', async () => {
  const { page, button, shows, labelled, download, type } = await openRun('fire', FIRE);
  for (const time of ['5', '25']) {
    await type('Time to run to', time);
    await shows('Time shown').toBe(`t = ${time}`);
  }
  const buffer = await download(button('Save the recording'));
  await page.getByRole('link', { name: 'warpdevs' }).click();
  await labelled('Open a recording…').setInputFiles({
    name: 'saved.warprec',
    mimeType: 'application/octet-stream',
    buffer,
  });
  await shows('Time shown').toBe('t = 25');
  await labelled('Time slider').fill('1');
  await shows('Time shown').toBe('t = 5');
  await labelled('The cells of Fire').hover();
  await shows('Cell under the pointer').toBe(`(5, 5) = ${Number(temperatures()[5][60].toPrecision(15))}`);
});
