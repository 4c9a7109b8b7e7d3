import { readdirSync, symlinkSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../../support/index.js';
import { doing, servedFolder } from '../../support/served-models.js';
import { serve } from '../../support/server.js';

const statusOf = (url, headers) =>
  new Promise((resolve, reject) =>
    get(url, { headers }, (answer) => resolve(answer.resume().statusCode)).on('error', reject),
  );

test("every call and socket needs a token, and the observers' token can only watch its own run", async () => {
  const server = await serve(servedFolder());
  expect(server.origin).toMatch(/^http:\/\/127\.0\.0\.1:/);
  const [run, other] = [await server.start('bursts.ts'), await server.start('bursts.ts')];
  const routes = [
    ...['catalogue', 'runs', `runs/${run.id}`, `runs/${run.id}/recording`].map((path) => ['GET', path]),
    ...['describe', 'palette', 'room', 'runs', `runs/${run.id}/cancel`].map((path) => ['POST', path]),
    ...['read', 'save', 'exports', 'spaces', 'trial', 'produce'].map((name) => ['POST', `editor/${name}`]),
    ['DELETE', `runs/${run.id}`],
    ['GET', `runs/${other.id}/socket`],
  ];
  for (const [token, status] of [
    ['', 401],
    ['wrong', 401],
    [run.watchToken, 403],
  ]) {
    for (const route of routes)
      expect([route, (await server.request(...route, undefined, token)).status]).toEqual([route, status]);
  }
  await expect(server.attach(run, { token: 'wrong' })).rejects.toThrow('401');
  await expect(server.attach(other, { token: run.watchToken })).rejects.toThrow('403');

  const observer = await server.attach(run, { token: run.watchToken });
  await observer.reaches('paused');
  const commands = [
    ...[['run'], ['pause'], ['reset'], ['step', { count: 1 }], ['governor', { isOn: true }], ['untrack', { id: 0 }]],
    ['inject', { path: '', input: 'extra', text: '1' }],
    ['track', { track: { path: 'source', of: 'field', name: 'sent' } }],
  ];
  for (const command of commands) {
    await expect(observer.order(...command)).rejects.toThrow('This link can only watch');
    await expect(observer.ask(...command)).rejects.toThrow('question.verb');
  }
  expect((await observer.ask('search', { text: 'adder' })).matches[0].path).toBe('sink.adder');
  expect(observer.latest).toMatchObject({ status: { state: 'paused', clock: { time: 0 } } });
  expect(observer.latest.watchToken).toBeUndefined();
});

test('a foreign Host or Origin is refused, even with the token', async () => {
  const server = await serve(servedFolder(), { flags: ['--allow-host', 'Lab.example'] });
  const authorization = `Bearer ${server.token}`;
  const statusWith = (headers) => statusOf(`${server.origin}/api/runs`, { authorization, ...headers });
  const { port } = new URL(server.origin);
  for (const host of ['localhost', 'lab.example', '[::1]'])
    expect(await statusWith({ host: `${host}:${port}` })).toBe(200);
  for (const host of ['other.example', 'localhost.other.example', 'other.example@localhost']) {
    expect(await statusWith({ host })).toBe(403);
  }
  expect(await statusOf(server.origin, { host: 'other.example' })).toBe(403);
  expect(await statusWith({ origin: server.origin })).toBe(200);
  for (const origin of ['http://other.example', 'null', 'http://127.0.0.1:1'])
    expect(await statusWith({ origin })).toBe(403);
  const headers = { origin: 'http://other.example' };
  await expect(server.attach(await server.start('bursts.ts'), { headers })).rejects.toThrow('403');
});

test('nothing outside the folder is listed, run or written', async () => {
  const outer = folderWith({
    'secret.mjs': doing(''),
    'served/own.mjs': doing(''),
    'served/helper.mjs': 'export const a = 1',
  });
  const folder = join(outer, 'served');
  symlinkSync(join(outer, 'secret.mjs'), join(folder, 'link.mjs'));
  symlinkSync(outer, join(folder, 'up'));
  const server = await serve(folder);
  expect((await server.call('GET', 'catalogue')).models).toEqual(['own.mjs']);
  for (const name of ['../secret.mjs', join(outer, 'secret.mjs'), '..\\secret.mjs', 'link.mjs', 'up/secret.mjs']) {
    await expect(server.start(name)).rejects.toThrow(/^40[04] .*folder/);
    await expect(server.call('POST', 'describe', { name })).rejects.toThrow(/^40[04] .*folder/);
  }
  for (const name of ['../../../../../out.mjs', join(outer, 'out.mjs'), 'a/../../out.mjs']) {
    await expect(server.start('a.mjs', { files: { 'a.mjs': doing(''), [name]: '' } })).rejects.toThrow(
      'not a plain path',
    );
  }
  await expect(server.start('own.mjs', { scheduler: '../secret.mjs' })).rejects.toThrow('spec.scheduler');
  expect(await statusOf(`${server.origin}/%2e%2e/server/server.js`)).toBe(404);
  expect(readdirSync(outer).sort()).toEqual(['secret.mjs', 'served']);
  expect(readdirSync(join(folder, '.warpdevs/runs'))).toEqual([]);
});
