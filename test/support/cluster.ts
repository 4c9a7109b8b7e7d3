// A real NATS server on loopback, and worker processes of their own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { CLI, fixture, folderWith, resultOf } from './index.js';
import { testNeeding } from './needs.js';

export const test = testNeeding('nats-server');
export const eventually = (check) => vi.waitFor(check, { timeout: 90_000, interval: 20 });

/** A process whose output is kept. `said(text)` waits for that, in either stream. */
export function launch(command, args, options = {}) {
  const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (data) => (output[stream] += data));
  const ended = once(child, 'close').then(([status]) => ({ status, ...output }));
  const signal = (name) => (child.kill(name), ended);
  onTestFinished(async () => void (await signal('SIGKILL')));
  const said = (text, times = 1) =>
    eventually(() => {
      const all = output.stdout + output.stderr;
      if (all.split(text).length <= times) throw new Error(`It has not said ${text}, but:\n${all}`);
    });
  return { output, ended, signal, said };
}

export const warpdevs = (args, options) => launch(process.execPath, [CLI, ...args], options);

/** `config` is added to the server's own. It picks a free port, and keeps that when it restarts, perhaps with another. */
export async function startServer(config = '', folder = folderWith({})) {
  let [child, port] = [undefined, -1];
  const start = async (settings = config) => {
    writeFileSync(
      join(folder, 'test.conf'),
      `${settings}\nlisten: "127.0.0.1:${port}"\njetstream { store_dir: "store" }\n`,
    );
    child = launch('nats-server', ['-c', 'test.conf'], { cwd: folder });
    await child.said('Server is ready');
    port = Number(/client connections on 127.0.0.1:(\d+)/.exec(child.output.stderr)[1]);
  };
  await start();
  const stop = async ({ losesStore = false } = {}) => {
    await child.signal('SIGKILL');
    if (losesStore) rmSync(join(folder, 'store'), { recursive: true });
  };
  const signal = (name) => child.signal(name);
  return { url: `nats://127.0.0.1:${port}`, port, folder, start, stop, signal, log: () => child.output.stderr };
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
