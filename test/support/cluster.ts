// Starts real NATS servers on the loopback interface, and worker processes. Most cluster tests spend their time waiting,
// so they run concurrently. Vitest's global `onTestFinished` cannot tell concurrent tests apart, so these tests register
// their clean-up with `atEnd`, and use the `folderWith` and `startParallel` of this file, which do so.
import { AsyncLocalStorage } from 'node:async_hooks';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, vi } from 'vitest';
import * as support from './index.js';
import { CLI, fixture, resultOf } from './index.js';
import { testNeeding } from './needs.js';

const needing = testNeeding('nats-server');
/** Holds the function that registers clean-up actions: for the running test, or for the whole file. */
const scope = new AsyncLocalStorage();
const fileEndings = [];
const inFile = (action) => scope.run((ending) => fileEndings.unshift(ending), action);
afterAll(async () => {
  for (const ending of fileEndings.splice(0)) await ending();
});

/** The timeout only ends a test that hangs, so it allows for a host that is very busy. */
const declare = (register) => (name, body) =>
  register(name, { timeout: 600_000 }, ({ onTestFinished }) => scope.run(onTestFinished, body));
export const test = declare(needing.concurrent ?? needing);
/** Declares a test that does not run concurrently, because it shares a cluster or uses the ordinary helpers. */
export const testInTurn = declare(needing);
export const atEnd = (ending) => scope.getStore()(ending);

/** Memoizes `make` for all the tests of a file. What it starts is cleaned up at the end of the file. */
export function shared(make) {
  const made = new Map();
  return (...args) => {
    const key = JSON.stringify(args);
    if (!made.has(key))
      made.set(
        key,
        inFile(() => make(...args)),
      );
    return made.get(key);
  };
}

export const folderWith = (files) => support.folderWith(files, atEnd);
export const startParallel = (file, options) => support.startParallel(file, options, atEnd);

export const eventually = (check) => vi.waitFor(check, { timeout: 180_000, interval: 20 });

/** Starts a process, and keeps its output. `said(text)` waits until that text appears in either stream. */
export function launch(command, args, options = {}) {
  const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (data) => (output[stream] += data));
  const ended = once(child, 'close').then(([status]) => ({ status, ...output }));
  const signal = (name) => (child.kill(name), ended);
  atEnd(async () => void (await signal('SIGKILL')));
  const said = (text, times = 1) =>
    eventually(() => {
      const all = output.stdout + output.stderr;
      if (all.split(text).length <= times) throw new Error(`It has not said ${text}, but:\n${all}`);
    });
  return { output, ended, signal, said };
}

export const warpdevs = (args, options) => launch(process.execPath, [CLI, ...args], options);

/** Starts a server on a free port, which it keeps when it restarts. `config` is added to its configuration. */
export async function startServer(config = '', { folder = folderWith({}), host = '127.0.0.1', common = '' } = {}) {
  let child = undefined;
  let port = -1;
  const start = async (settings = config) => {
    writeFileSync(
      join(folder, 'test.conf'),
      `${settings}\n${common}\nlisten: "${host}:${port}"\njetstream { store_dir: "store" }\n`,
    );
    child = launch('nats-server', ['-c', 'test.conf'], { cwd: folder });
    await child.said('Server is ready');
    port = Number(/client connections on \S+:(\d+)/.exec(child.output.stderr)[1]);
  };
  await start();
  const stop = async ({ losesStore = false } = {}) => {
    await child.signal('SIGKILL');
    if (losesStore) rmSync(join(folder, 'store'), { recursive: true });
  };
  const signal = (name) => child.signal(name);
  return { url: `nats://${host}:${port}`, port, folder, start, stop, signal, log: () => child.output.stderr };
}

/** Starts clustered servers, and waits until they have a leader. */
export async function startServers(count, configOf = () => '') {
  // The ports for the routes are reserved first, since each server must know those of the others.
  const holders = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(holders.map((holder) => once(holder, 'listening')));
  const places = holders.map((holder) => `127.0.0.1:${holder.address().port}`);
  const routes = JSON.stringify(places.map((place) => `nats://${place}`));
  const starts = places.map(async (place, at) => {
    await once(holders[at].close(), 'close');
    const name = `s${at}`;
    const common = `server_name: ${name}, server_tags: [${name}], cluster { name: all, listen: "${place}", routes: ${routes} }`;
    return { ...(await startServer(configOf(at), { common })), name };
  });
  const servers = await Promise.all(starts);
  await eventually(() => {
    if (!servers.every(({ log }) => /new .*metadata leader/.test(log()))) throw new Error('There is no leader');
  });
  return servers;
}

export async function startWorker(url, name, { cores = 1, flags = [], cli = CLI, env = {} } = {}) {
  const folder = folderWith({});
  const worker = launch(
    process.execPath,
    [cli, 'worker', '--cluster', url, '--name', name, '--cores', cores, ...flags],
    {
      cwd: folder,
      env: { ...process.env, TMPDIR: folder, ...env },
    },
  );
  await worker.said('offers');
  return { ...worker, folder };
}

export async function startCluster({ cores = [1, 1], config = '' } = {}) {
  const server = await startServer(config);
  const workers = await Promise.all(cores.map((count, at) => startWorker(server.url, `w${at}`, { cores: count })));
  return { server, workers, url: server.url };
}

export const sweepHere = shared((...args) => warpdevs(['sweep', ...args, '--workers', '1']).ended);

/** Waits for a `warpdevs run --json` to end, and returns the parts of its report. */
export async function reportOf(run) {
  const { status, stdout, stderr } = await run.ended;
  if (status !== 0) throw new Error(`Exit status ${status}: ${stderr}`);
  const report = JSON.parse(stdout);
  return { result: { ...resultOf(report), summary: report.summary }, parallel: report.parallel, stderr };
}

/** Controls the model `fixtures/gated.ts`, which waits in the middle of its run until its gate is opened. */
export function createGate() {
  const gate = join(folderWith({ 'gate.log': '' }), 'gate');
  const arrivals = () => readFileSync(`${gate}.log`, 'utf8').split('\n').slice(0, -1);
  return {
    file: fixture('gated.ts'),
    params: { gate },
    args: [fixture('gated.ts'), '--param', `gate=${gate}`],
    arrivals,
    open: () => writeFileSync(gate, ''),
    isReached: (times = 1) =>
      eventually(() => {
        if (arrivals().length < times) throw new Error('The gate has not been reached');
      }),
  };
}
