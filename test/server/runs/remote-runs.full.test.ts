import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode, encode } from '@msgpack/msgpack';
import { expect, onTestFinished, test } from 'vitest';
import { CLI, cli, cliJson, folderWith, resultOf, ROOT } from '../../support/index.js';
import { servedFolder, traceOfBursts } from '../../support/served-models.js';
import { cellsOf, serve, soon } from '../../support/server.js';

const STORED = join(ROOT, 'test/data/workbench-1');
const TEMPERATURE = { kind: 'cells', grid: 0, channel: 0 };

const PROJECT = {
  'models/main.ts': `
    import { readFileSync } from 'node:fs';
    import type { Gone } from './types-only';
    import { counter } from '../lib/counter.js';
    const step: Gone = Number(readFileSync(new URL('./step.txt', import.meta.url), 'utf8'));
    const start = Number(readFileSync('start.txt', 'utf8'));
    export const params = { period: 1 };
    export default ({ period }) => (console.log('built'), counter(period, start, step));
    export const summary = (run) => run.stateOf('');`,
  'lib/counter.ts': `
    import { atomic } from 'warpdevs';
    export const counter = (period, count, step) =>
      atomic({ name: 'Counter', state: { count }, timeAdvance: () => period, internal: (s) => void (s.count += step) });`,
  'models/step.txt': '7',
  'models/start.txt': '100',
};

test('submit sends a model with the files that it needs, and prints what a local run prints', async () => {
  const server = await serve(folderWith({}));
  const cwd = join(folderWith(PROJECT), 'models');
  const flags = ['main.ts', '--param', 'period=2', '--until', '10'];
  const submit = (...more) => cli(['submit', ...flags, '--server', server.address, ...more], cwd);
  const { status, stdout, stderr } = submit('--file', 'start.txt', '--json');
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^Observers can watch at http.*#run=.*\nbuilt\n$/)]);
  expect(JSON.parse(stdout)).toMatchObject({ ...resultOf(cliJson(flags, cwd)), summary: { count: 135 } });
  const timeless = (text) => text.replace(/^ {2}(seconds|speed).*/gm, '');
  expect(timeless(submit('--file', 'start.txt').stdout)).toBe(
    timeless(cli(['run', ...flags], cwd).stdout.replace('built\n', '')),
  );
  expect(submit()).toMatchObject({ status: 1, stderr: expect.stringContaining('start.txt') });
  expect(submit('--file', 'none.txt')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('none.txt to send'),
  });
});

test('submit runs on workers, and explains what goes wrong', async () => {
  const [server, cwd] = [await serve(folderWith({})), servedFolder()];
  const submit = (...args) => cli(['submit', '--server', server.address, ...args], cwd);
  const phold = ['phold', '--param', 'nodes=64', '--until', '50', '--seed', '5'];
  expect(JSON.parse(submit(...phold, '--workers', '2', '--sync', 'optimistic', '--json').stdout)).toMatchObject({
    ...resultOf(cliJson(phold)),
    parallel: { workers: 2, sync: 'optimistic' },
  });
  const ends = (status, text) => ({ status, stderr: expect.stringMatching(text) });
  expect(submit('bursts.ts', '--param', 'failsAt=3')).toMatchObject(ends(1, /source.*3.*no hello[^]*bursts\.ts:\d+/));
  expect(submit('bursts.ts', '--param', 'burst=3')).toMatchObject(ends(2, 'no parameter "burst"'));
  expect(submit('fire', '--server', `${server.origin}/#token=wrong`)).toMatchObject(
    ends(1, 'token is missing or wrong'),
  );
  expect(submit('fire', '--server', server.origin)).toMatchObject(ends(2, 'WARPDEVS_TOKEN'));
  await server.stop();
  expect(submit('fire')).toMatchObject(ends(1, `Cannot reach ${server.origin}`));
});

test('submit shows progress, and Ctrl-C cancels its run', async () => {
  const server = await serve(folderWith({}));
  const args = [CLI, 'submit', 'endless.mjs', '--server', server.address, '--progress'];
  const child = spawn(process.execPath, args, { cwd: servedFolder() });
  onTestFinished(() => void child.kill('SIGKILL'));
  let stderr = '';
  child.stderr.on('data', (data) => (stderr += data));
  await soon(() => stderr).toMatch(/time \d.* transitions\/s/);
  child.kill('SIGINT');
  expect((await once(child, 'close'))[0]).toBe(130);
  expect((await server.call('GET', 'runs')).map(({ state }) => state)).toEqual(['cancelled']);
});

test('runs queue, can be cancelled, and are listed again after a restart', async () => {
  const folder = servedFolder();
  const first = await serve(folder, { flags: ['--runs', '1'] });
  const runs = [];
  for (const model of ['endless.mjs', 'bursts.ts', 'bursts.ts', 'endless.mjs', 'bursts.ts']) {
    runs.push(await first.start(model, { startsPaused: false }));
  }
  const statesOn = (server) => async () => (await server.call('GET', 'runs')).map(({ state }) => state).join(' ');
  await soon(statesOn(first)).toBe('running queued queued queued queued');
  for (const index of [2, 0]) await first.call('POST', `runs/${runs[index].id}/cancel`);
  await soon(statesOn(first)).toBe('cancelled done cancelled running queued');
  await first.stop();

  writeFileSync(join(folder, '.warpdevs/runs', runs[2].id, 'run.msgpack'), 'cut');
  const second = await serve(folder);
  await soon(statesOn(second)).toBe('cancelled done interrupted done');
  expect(second.said.stderr).toContain(`The run ${runs[2].id} is not listed`);
  const { outcome } = await second.finish(runs[1]);
  expect(outcome.report).toMatchObject(resultOf(cliJson(['bursts.ts'], folder)));
  await second.call('DELETE', `runs/${runs[0].id}`);
  expect(await statesOn(second)()).toBe('done interrupted done');
});

test('a finished run gives its slot to one that waits, and keeps what was tracked', async () => {
  const server = await serve(servedFolder(), { flags: ['--runs', '1'] });
  const run = await server.start('bursts.ts');
  const page = await server.attach(run);
  await page.reaches('paused');
  await page.order('track', { track: { path: 'sink.adder', of: 'field', name: 'total' } });
  const waiting = await server.start('bursts.ts', { startsPaused: false });
  expect(waiting.state).toBe('queued');
  await page.order('run');
  expect((await server.finish(waiting)).state).toBe('done');
  await expect(page.order('step', { count: 1 })).rejects.toThrow('This run has ended');
  page.socket.close();
  const late = await server.attach(run, { token: run.watchToken });
  await soon(() => late.events).toEqual(traceOfBursts()['sink.adder.total']);
});

test('an observer who reads nothing holds back nobody, and then catches up', async () => {
  const server = await serve(servedFolder());
  const run = await server.start('bursts.ts');
  const slow = await server.attach(run, { token: run.watchToken, draws: false });
  const [page, quick] = [await server.attach(run), await server.attach(run, { token: run.watchToken })];
  for (const each of [slow, page, quick]) each.look([{ kind: 'state', path: 'source' }]);
  await page.reaches('paused');
  await page.order('track', { track: { path: 'source', of: 'output', name: 'number' } });
  await page.order('governor', { isOn: true });
  await page.order('run');
  const expected = traceOfBursts()['source.out.number'];
  await soon(() => quick.events).toEqual(expected);
  expect([slow.updates, slow.events, quick.latest.isAwaited, quick.latest.observers]).toEqual([1, [], false, 2]);
  slow.draws = true;
  slow.send({ type: 'drawn' });
  await soon(() => slow.events).toEqual(expected);
});

test('the server keeps only the latest events and a thinned film, and says what is gone', async () => {
  const wordy = `
    import { atomic, field } from 'warpdevs';
    const state = { text: field.value(() => '') };
    export default atomic({ name: 'Wordy', state, timeAdvance: () => 1, internal: (s) => void (s.text = String(s.time).padEnd(900, '.')) });`;
  const server = await serve(folderWith({ 'wordy.mjs': wordy }));
  const run = await server.start('wordy.mjs', { until: 60_000 });
  const page = await server.attach(run);
  await page.reaches('paused');
  await page.order('track', { track: { path: '', of: 'field', name: 'text' } });
  await page.order('run');
  await page.reaches('done');
  const late = await server.attach(run);
  await soon(() => late.events.at(-1)?.time).toBe(60_000);
  expect(late.missed).toBeGreaterThan(20_000);
  expect(late.missed + late.events.length).toBe(60_001);
  expect(late.events[0].time).toBe(late.missed);

  const fire = await server.attach(await server.start('fire', { until: 200 }));
  fire.look([TEMPERATURE]);
  await fire.reaches('paused');
  await fire.order('governor', { isOn: true });
  await fire.order('run');
  await fire.reaches('done');
  const [[, frames]] = fire.latest.films;
  const timeAt = async (index) => decode(await fire.ask('replay', { scene: TEMPERATURE, index })).time;
  expect([frames, await timeAt(0), await timeAt(1), await timeAt(frames - 1)]).toEqual([101, 0, 2, 200]);
});

test('a recording that submit has fetched opens like a run', async () => {
  const folder = folderWith({});
  const server = await serve(folder);
  const flags = ['fire', '--param', 'size=20', '--param', 'spacing=20', '--until', '30'];
  expect(cli(['submit', ...flags, '--server', server.address, '--record', 'fire.warprec'], folder).status).toBe(0);
  expect((await server.call('GET', 'catalogue')).replays).toEqual(['fire.warprec']);
  const page = await server.attach(await server.start('fire.warprec'));
  page.look([TEMPERATURE]);
  await soon(() => page.scenes.at(-1)?.time).toBe(30);
  const sum = cellsOf(page.scenes.at(-1)).reduce((total, value) => total + value);
  expect(sum).toBeCloseTo(cliJson(flags).summary.temperatureSum, 5);
  expect(page.info).toMatchObject({ isReplay: true, grids: [{ shape: [20, 20] }] });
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
