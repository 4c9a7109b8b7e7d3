import { existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, folderWith } from '../../support/index.js';
import { doing, servedFolder } from '../../support/served-models.js';
import { serve, soon } from '../../support/server.js';

test('runs are not kept beyond a link', async () => {
  const outer = folderWith({ 'served/own.mjs': doing('') });
  mkdirSync(join(outer, 'elsewhere'));
  symlinkSync(join(outer, 'elsewhere'), join(outer, 'served/.warpdevs'));
  await expect((await serve(join(outer, 'served'))).start('own.mjs')).rejects.toThrow('it is a link or a file');
  expect(readdirSync(join(outer, 'elsewhere'))).toEqual([]);
});

test('a large upload and a wrong request are refused by name', async () => {
  const server = await serve(servedFolder(), { flags: ['--upload', '1'] });
  const folder = folderWith({ 'model.mjs': doing(''), 'data.bin': Buffer.alloc(8e6) });
  const { status, stderr } = cli(['submit', 'model.mjs', '--file', 'data.bin', '--server', server.address], folder);
  expect([status, stderr]).toEqual([1, expect.stringContaining('larger than 1 MB')]);
  await expect(server.start('bursts.ts', { workers: 65 })).rejects.toThrow('400 spec.workers');
  const page = await server.attach(await server.start('bursts.ts'));
  await expect(page.order('step', { count: 0 })).rejects.toThrow('command.count');
  page.socket.send(Buffer.from([0xc1]));
  await soon(() => page.socket.readyState).toBe(page.socket.CLOSED);
  expect(await server.call('GET', 'runs')).toHaveLength(1);
});

test.each([
  ['loops', 'for (;;);', {}, 'taken to loop'],
  ['loops on a worker', 'for (;;);', { workers: 2, sync: 'lockstep' }, 'taken to loop'],
  ['hoards objects', 'for (;;) hoard.push({ at: hoard.length });', {}, 'ran out of its 400 MB'],
  ['hoards typed arrays', 'for (;;) hoard.push(new Float64Array(1e6).fill(1));', {}, 'ran out of its 400 MB'],
  ['exits', 'process.exit(3);', {}, 'ended its thread'],
  ['throws later', "setTimeout(() => { throw new Error('late'); });", {}, 'late'],
])('a model that %s ends only its own run', async (_, code, options, message) => {
  const stall = message.includes('loop') ? '8' : '100';
  const server = await serve(servedFolder({ 'bad.mjs': doing(code) }), {
    flags: ['--memory', '400', '--stall', stall],
  });
  const neighbour = await server.attach(await server.start('bursts.ts'));
  const { state, failure } = await server.finish(await server.start('bad.mjs', { startsPaused: false, ...options }));
  expect([state, failure.message]).toEqual(['failed', expect.stringContaining(message)]);
  await neighbour.order('run');
  await neighbour.reaches('done');
});

test('a run does not outlive a server that is killed, and is not given the token', async () => {
  const folder = servedFolder({
    'spy.mjs': `console.log(process.pid, process.env.WARPDEVS_TOKEN);${doing('for (;;);')}`,
  });
  const server = await serve(folder, { token: 'a-token-of-the-users-own' });
  const run = await server.start('spy.mjs', { startsPaused: false });
  await soon(() => server.stateOf(run)).toBe('running');
  const [pid, token] = (await server.call('GET', `runs/${run.id}`)).printed.trim().split(' ');
  expect(token).toBe('undefined');
  const isAlive = () => existsSync(`/proc/${pid}/cwd`);
  expect(isAlive()).toBe(process.platform === 'linux');
  await server.stop('SIGKILL');
  await soon(isAlive).toBe(false);
});

test('wrong usage of serve is named', () => {
  const answerTo = (...args) => (({ status, stderr }) => [status, stderr])(cli(['serve', ...args]));
  expect(answerTo('nowhere')).toEqual([2, 'error: There is no folder nowhere\n']);
  expect(answerTo('--port', '70000')).toEqual([2, expect.stringContaining('from 0 to 65535')]);
});
