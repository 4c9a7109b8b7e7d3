// Tests of the cluster options that need no NATS server.
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { cli, fixture, ROOT, startParallel } from '../../support/index.js';

const GATED = fixture('gated.ts');

/** The URL of something that is no NATS server, and how often it was called. */
async function listen(answer = (socket) => socket.end()) {
  const calls = [];
  const server = createServer((socket) => calls.push(answer(socket.on('error', () => undefined)))).listen(
    0,
    '127.0.0.1',
  );
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return { url: `nats://127.0.0.1:${server.address().port}`, calls, server };
}

test('wrong options are reported before any server is asked', async () => {
  const { url, calls } = await listen();
  for (const [options, message] of [
    [{ cluster: url, sync: 'lockstep' }, 'Lockstep needs shared memory'],
    [{ cluster: url, threads: 2 }, 'threads is for one machine'],
    [{ cluster: url, workers: 129 }, 'from 1 to 128'],
    [{ cluster: { url, patience: 0 } }, 'patience must be'],
    [{ cluster: { url, patients: 3 } }, 'patients'],
    [{ cluster: { url, tlsCert: GATED } }, 'go together'],
    [{ cluster: { url, creds: GATED } }, 'neither a .creds file nor the seed'],
    [{ cluster: url.replace('nats', 'http') }, 'must be like nats://host:4222'],
  ]) {
    await expect(startParallel(GATED, options)).rejects.toMatchObject({
      name: 'UsageError',
      message: expect.stringContaining(message),
    });
  }
  expect(calls).toEqual([]);
  expect(cli(['run', 'phold', '--tls-ca', 'ca.pem'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('need --cluster'),
  });
});

test('a port without a NATS server is named, and the password is not', async () => {
  const { url, server } = await listen((socket) => socket.end('HTTP/1.1 400 Bad Request\r\n'));
  const start = () => startParallel(GATED, { cluster: url.replace('//', '//someone:secret@') });
  const cannot = `Cannot connect to the NATS server at ${new URL(url).host}`;
  await expect(start()).rejects.toThrow(`${cannot}: it does not greet as a NATS server`);
  await once(server.close(), 'close');
  await expect(start()).rejects.toThrow(`${cannot}: connection refused. Is one running there, as "nats-server -js"?`);
});

test('a run on one machine does not load the client', () => {
  const loaded = (...flags) => {
    const probe =
      'data:text/javascript,import m from "node:module";process.on("exit",()=>console.error(Object.keys(m._cache).join()))';
    const args = ['--import', probe, join(ROOT, 'dist/src/cli/main.js'), 'run', 'phold', '--until', '0', ...flags];
    return spawnSync(process.execPath, args, { encoding: 'utf8' }).stderr.includes('@nats-io');
  };
  expect([loaded(), loaded('--workers', '2'), loaded('--cluster', 'no such url')]).toEqual([false, false, true]);
});
