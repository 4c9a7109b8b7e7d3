import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode, encode } from '@msgpack/msgpack';
import { expect, test } from 'vitest';
import { cli, cliJson, folderWith, ROOT } from '../support/index.js';
import { examples } from '../support/served-models.js';
import { cellsOf, serve, soon } from '../support/server.js';

const STORED = join(ROOT, 'test/data/workbench-1');
const TEMPERATURE = { kind: 'cells', grid: 0, channel: 0 };

test("the manual's submission gives the result of a local run", async () => {
  const [server, cwd] = [await serve(folderWith({})), folderWith(examples('shop.ts'))];
  const [, line] = /^npx warpdevs submit (.*) --server '/m.exec(readFileSync(join(ROOT, 'docs/server.md'), 'utf8'));
  const { stdout } = cli(['submit', ...line.split(' '), '--server', server.address], cwd);
  expect(stdout).toContain(cliJson(line.split(' '), cwd).digest);
});

test('the run and the recording of version 1 are still read, and other files are refused by name', async () => {
  const recording = readFileSync(join(STORED, '0123456789ab/recording.warprec'));
  const folder = folderWith({
    'cut.warprec': recording.subarray(0, 200),
    'newer.warprec': encode({ ...decode(recording), version: 2 }),
    'damaged.warprec': encode({ ...decode(recording), scenes: 5 }),
  });
  cpSync(STORED, join(folder, '.warpdevs/runs'), { recursive: true });
  const server = await serve(folder);
  const run = await server.call('GET', 'runs/0123456789ab');
  expect(run).toMatchObject({ state: 'done', spec: { model: 'fire' }, outcome: { report: { time: 3 } } });
  const page = await server.attach(run, { token: run.watchToken });
  page.look([TEMPERATURE]);
  await soon(() => page.scenes.at(-1)?.time).toBe(3);
  expect(cellsOf(page.scenes.at(-1))[2 * 4 + 2]).toBe(page.events.at(-1).value);
  expect(page.events.map(({ time }) => time)).toEqual([0, 1, 2, 3]);
  for (const [name, reason] of [
    ['cut', 'cut short'],
    ['newer', 'has version 2'],
    ['damaged', 'damaged at scenes'],
  ]) {
    expect((await server.finish(await server.start(`${name}.warprec`))).failure.message).toMatch(
      new RegExp(`^${name}.*${reason}`),
    );
  }
});
