// A real NATS server on loopback, and worker processes of their own. Most tests wait much of their time, so they run
// concurrently. Vitest's own `onTestFinished` cannot tell such tests apart, so they take their folders from here too.
import { AsyncLocalStorage } from 'node:async_hooks';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, vi } from 'vitest';
import { ParallelSimulation } from 'warpdevs/parallel';
import { CLI, fixture, resultOf } from './index.js';
import { testNeeding } from './needs.js';

const needing = testNeeding('nats-server');
/** It holds what takes the things to do at the end: of a test, or of a file. */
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
/** For those that share a cluster, or use the helpers of other tests. */
export const testInTurn = declare(needing);
export const atEnd = (ending) => scope.getStore()(ending);

/** Returns what makes it once for all tests of a file. */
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

export function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), 'warpdevs-cluster-'));
  atEnd(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  for (const name of Object.keys(files)) {
    mkdirSync(join(folder, name, '..'), { recursive: true });
    writeFileSync(join(folder, name), files[name]);
  }
  return folder;
}

export async function startParallel(file, options) {
  const simulation = await ParallelSimulation.start(file, options);
  atEnd(() => simulation.close());
  return simulation;
}

export const eventually = (check) => vi.waitFor(check, { timeout: 180_000, interval: 20 });

/** A process whose output is kept. `said(text)` waits for that, in either stream. */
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

/** `config` is added to the server's own. It picks a free port, and keeps that when it restarts, perhaps with another. */
export async function startServer(config = '', { folder = folderWith({}), host = '127.0.0.1', common = '' } = {}) {
  let [child, port] = [undefined, -1];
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

/** Clustered servers, once they have a leader. */
export async function startServers(count, configOf = () => '') {
  // Each must know where the others will listen for routes.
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

/** Of `warpdevs run --json`. */
export async function reportOf(run) {
  const { status, stdout, stderr } = await run.ended;
  if (status !== 0) throw new Error(`Exit status ${status}: ${stderr}`);
  const report = JSON.parse(stdout);
  return { result: { ...resultOf(report), summary: report.summary }, parallel: report.parallel, stderr };
}

/** For `fixtures/gated.ts`, which waits in mid-run until its gate is opened. */
export function createGate() {
  const gate = join(folderWith({ 'gate.log': '' }), 'gate');
  const arrivals = () => readFileSync(`${gate}.log`, 'utf8').split('\n').slice(0, -1);
  return {
    ...{
      file: fixture('gated.ts'),
      params: { gate },
      args: [fixture('gated.ts'), '--param', `gate=${gate}`],
      arrivals,
    },
    open: () => writeFileSync(gate, ''),
    isReached: (times = 1) =>
      eventually(() => {
        if (arrivals().length < times) throw new Error('The gate has not been reached');
      }),
  };
}
