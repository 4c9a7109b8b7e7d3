import { expect, test } from 'vitest';
import { folderWith } from '../../support/index.js';
import { cellsOf, serve, soon } from '../../support/server.js';
import { TUPLES, VALUES } from './cell-spaces.js';

test('each item of a tuple can be shown, also before the first step', async () => {
  const server = await serve(folderWith({ 'pairs.ma': TUPLES }));
  const page = await server.attach(await server.start('pairs.ma'));
  page.look([VALUES, { ...VALUES, channel: 1 }]);
  await page.reaches('paused');
  const shown = () => page.scenes.slice(-2).map((scene) => cellsOf(scene).join());
  await soon(shown).toEqual(['3,3', '4,4']);
  await page.order('run');
  await page.reaches('done');
  expect(page.info.grids[0].channels).toEqual([{ name: 'value[0]' }, { name: 'value[1]' }]);
  expect(shown()).toEqual(['3,3', '5,5']);
});
