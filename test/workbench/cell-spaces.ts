import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { cli, cliJson, folderWith } from '../support/index.js';
import { examples, WILDFIRE } from '../support/served-models.js';
import { soon } from '../support/server.js';
import { browserTest, colourAt, openRun, packedServer, visit } from './browser.js';

const [FOREST, BURNING] = ['#2e7d32', '#ff7000'];

browserTest('a Cell-DEVS space shows what its summary counts', async () => {
  const folder = folderWith(examples('life.ts'));
  const { button, shows, noteDrawing } = await openRun('life.ts', { until: 20 }, folder);
  const drawnSoFar = await noteDrawing();
  await button('Run').click();
  await shows('Time shown').toBe('t = 20');
  const { values } = (await drawnSoFar()).at(-1);
  expect(values.filter((alive) => alive === 1)).toHaveLength(
    cliJson(['life.ts', '--until', '20'], folder).summary.alive,
  );
});

browserTest('a .ma model opens with its events and its palette, and takes other .pal files', async () => {
  const server = await packedServer(folderWith({ ...examples(...WILDFIRE), 'colours/blue.pal': '[0;9] 0 0 255\n' }));
  const { page, button, labelled, shows, type, view } = await visit(server.address);
  await button('wildfire.ma').click();
  await soon(() => labelled('events').inputValue()).toBe('wildfire.ev');
  await button('Open in the workbench').click();
  await shows('State').toBe('paused');
  await type('Time to run to', '00:02:00:000');
  await shows('Time shown').toBe('t = 120000');

  // The space has 50 rows of 80 cells, and the lightning strikes row 25 in column 12.
  const canvas = view('Cells').locator('canvas');
  const { width, height } = await canvas.boundingBox();
  const size = Math.min((width - 20) / 80, (height - 20) / 50);
  const struck = { x: width / 2 + (12.5 - 40) * size, y: height / 2 + 0.5 * size };
  await canvas.hover({ position: struck });
  await shows('Cell under the pointer').toBe('(25, 12) = 1');
  await canvas.click({ position: struck });
  await button('Track forest.cell_25_12.value').waitFor();
  expect(await colourAt(canvas, struck.x / width, struck.y / height)).toBe(BURNING);
  expect(await colourAt(canvas, 0.5 + (20.5 * size) / width, struck.y / height)).toBe(FOREST);

  await button('Palette and settings').click();
  await labelled('Palette from the folder').selectOption('colours/blue.pal');
  await shows('Legend').toMatch(/^ ?0 to 9$/);
  const upload = (text) =>
    labelled('Open .pal…').setInputFiles({ name: 'own.pal', mimeType: 'text/plain', buffer: Buffer.from(text) });
  await upload('[0;1] 255 0\n');
  await soon(() => page.getByRole('alert').textContent()).toMatch(/^own.pal:1:/);
  await upload('[-1;5] 255 0 255\n');
  await shows('Legend').toMatch(/^ ?-1 to 5$/);
  await button('Palette and settings').click();
  await soon(() => colourAt(canvas, struck.x / width, struck.y / height)).toBe('#ff00ff');
});

browserTest('a CD++ log opens like a run, from the folder or uploaded with its model', async () => {
  const folder = folderWith(examples('crystal.ma', 'crystal.val'));
  expect(cli(['run', 'crystal.ma', '--until', '300', '--log', 'crystal.log'], folder).status).toBe(0);
  const { page, button, labelled, shows, addView, view } = await visit((await packedServer(folder)).address);
  const files = ['crystal.log', 'crystal.ma', 'crystal.val'].map((name) => ({
    ...{ name, mimeType: 'text/plain' },
    buffer: readFileSync(join(folder, name)),
  }));
  for (const open of [() => button('crystal.log').click(), () => labelled('Open a recording…').setInputFiles(files)]) {
    await open();
    await shows('Time shown').toBe('t = 300');
    await addView('Cells in 3D');
    // A seed, and then its six neighbours.
    await labelled('Time slider', view('Cells in 3D')).fill('0');
    await shows('Cells shown').toBe('1 of 4,375 cells');
    await labelled('Time slider', view('Cells in 3D')).fill('1');
    await shows('Cells shown').toBe('7 of 4,375 cells');
    await page.getByRole('link', { name: 'warpdevs' }).click();
  }
});
