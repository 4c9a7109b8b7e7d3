import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from '@msgpack/msgpack';
import { expect, test } from 'vitest';
import { cli, cliJson, folderWith, resultOf } from '../../support/index.js';
import { examples, WILDFIRE } from '../../support/served-models.js';
import { cellsOf, serve, soon } from '../../support/server.js';
import { TUPLES, VALUES } from './cell-spaces.js';

const CRYSTAL = ['crystal.ma', 'crystal.val'];

/** Every frame of a run's first grid, once it is done. */
async function filmOf(page) {
  await page.reaches('done');
  const frames = [];
  for (let index = 0; index < page.latest.films[0][1]; index++) {
    const scene = decode(await page.ask('replay', { scene: VALUES, index }));
    frames.push([scene.time, cellsOf(scene).join('')]);
  }
  return frames;
}

test.each([
  ['one core', {}],
  ['lockstep', { workers: 2, sync: 'lockstep' }],
  ['Time Warp', { workers: 2, sync: 'optimistic' }],
])('a cell space within a model is shown by its values and states, on %s', async (_, engine) => {
  const folder = folderWith(examples('heat.ts'));
  const server = await serve(folder);
  const page = await server.attach(await server.start('heat.ts', { ...engine, until: 60 }));
  page.look([VALUES]);
  await page.reaches('paused');
  const channels = [{ name: 'degrees' }, { name: 'heldAt' }];
  expect(page.info.grids).toEqual([{ name: 'plate', stem: 'plate.cell', shape: [40, 60], across: 1, channels }]);
  await page.order('run');
  await page.reaches('done');
  const cells = cellsOf(page.scenes.at(-1));
  expect(cells[20 * 60 + 15]).toBe(500);
  expect(cells.filter((degrees) => degrees > 50)).toHaveLength(
    cliJson(['heat.ts', '--until', '60'], folder).summary.warmCells,
  );
});

test.each(['classic', 'indexed'])('a log in the %s layout replays as the run that wrote it', async (layout) => {
  const folder = folderWith(examples(...CRYSTAL));
  expect(
    cli(['run', 'crystal.ma', '--until', '500', '--log', 'crystal.log', '--log-format', layout], folder).status,
  ).toBe(0);
  const server = await serve(folder);
  const live = await server.attach(await server.start('crystal.ma', { until: 500 }));
  live.look([VALUES]);
  await live.reaches('paused');
  await live.order('governor', { isOn: true });
  await live.order('run');
  const expected = await filmOf(live);
  expect(expected.map(([time]) => time)).toEqual([0, 100, 200, 300, 400, 500]);
  const replay = await server.attach(await server.start('crystal.log'));
  expect(await filmOf(replay)).toEqual(expected);
  expect(replay.info).toMatchObject({ isReplay: true, timeUnit: 'ms', grids: [{ shape: [25, 25, 7], across: 1 }] });
});

test('a file that is no log, and what a log or a parameter names outside the folder, are refused', async () => {
  const outer = folderWith({
    'secret.log': 'Mensaje Y / 00:00:00:000 / life(0,0)(02) / out / 1.0 para life(01)\n',
    'secret.pal': '[0;1] 1 2 3\n',
    'secret.ev': '00:00:00:001 lightning 1\n',
    'served/index.log': '[logfiles]\nlife : ../secret.log\n',
    'served/notes.log': 'Dear diary\n',
    'served/pairs.ma': TUPLES,
  });
  symlinkSync(join(outer, 'secret.pal'), join(outer, 'served/pairs.pal'));
  const server = await serve(join(outer, 'served'));
  const failureOf = async (...args) => (await server.finish(await server.start(...args))).failure.message;
  expect(await failureOf('notes.log')).toMatch(/^notes.log names no cell/);
  expect(await failureOf('index.log')).toMatch(/^The folder has no file/);
  expect(await failureOf('pairs.ma', { params: { events: '../secret.ev' } })).toMatch(/^The folder has no file/);
  await expect(server.call('POST', 'palette', { name: 'pairs.pal' })).rejects.toThrow('404');
  const page = await server.attach(await server.start('pairs.ma'));
  await page.reaches('paused');
  expect(page.info.palette).toBeUndefined();
});

test('palettes are read as Windows saves them, and a wrong one is named with its line', async () => {
  const server = await serve(folderWith({ 'pairs.ma': TUPLES, 'pairs.pal': '[0;1] 1 2 3\n[1;2] 1 2 300\n' }));
  const read = (content) => server.call('POST', 'palette', { name: 'mine.pal', content });
  for (const encoding of ['utf8', 'utf16le']) {
    expect(await read(Buffer.from('\ufeff[0;1.5] 255 0 16\r\n', encoding))).toEqual([
      { low: 0, high: 1.5, colour: '#ff0010' },
    ]);
  }
  await expect(read(Buffer.alloc(1e5))).rejects.toThrow('400 mine.pal is over 64000 bytes');
  await expect(server.call('POST', 'palette', { name: 'pairs.pal' })).rejects.toThrow('400 pairs.pal:2:11');
  const run = await server.start('pairs.ma', { startsPaused: false });
  expect(await server.finish(run)).toMatchObject({ state: 'done', printed: expect.stringContaining('pairs.pal:2:11') });
});

test('submit sends a .ma file with its includes, first values, events, classes and palette', async () => {
  const server = await serve(folderWith({}));
  const inModels = Object.entries(examples(...WILDFIRE, ...CRYSTAL, 'doubler.ma')).map(([name, content]) => [
    // As on Windows, their letter case does not matter.
    `models/${/\.(inc|val)$/.test(name) ? name.toUpperCase() : name}`,
    content,
  ]);
  const cwd = folderWith({ ...Object.fromEntries(inModels), ...examples('classes.ts') });
  for (const flags of [
    ['models/crystal.ma'],
    ['models/doubler.ma', '--classes', 'classes.ts', '--until', '00:00:05:000'],
    ['models/wildfire.ma', '--events', 'models/wildfire.ev', '--until', '00:30:00:000'],
  ]) {
    const { stdout, stderr } = cli(['submit', ...flags, '--server', server.address, '--json'], cwd);
    const local = cliJson(flags, cwd);
    expect(stderr).toMatch(/^Observers can watch at \S+\n$/);
    expect(JSON.parse(stdout)).toMatchObject({ ...resultOf(local), summary: local.summary });
  }
  const page = await server.attach((await server.call('GET', 'runs')).at(-1));
  await soon(() => page.info?.palette).toHaveLength(4);

  const path = join(cwd, 'models/wildfire.ma');
  writeFileSync(path, readFileSync(path, 'utf8').replace('wildfire.inc', 'gone.inc'));
  expect(cli(['submit', path, '--server', server.address], cwd)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/wildfire.ma:2:1.*gone.inc/),
  });
});
