import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connect } from '@nats-io/transport-node';
import { CLI } from './contenders.js';
import { spreadOf } from './statistics.js';

const PINGS = 2000;

/** Runs `work` beside a NATS server on loopback, and two worker processes of one core each. */
export async function withCluster<Result>(work: (url: string) => Promise<Result>): Promise<Result> {
  const store = mkdtempSync(join(tmpdir(), 'warpdevs-bench-'));
  const children: ChildProcess[] = [];
  const start = (command: string, args: readonly string[], cue: RegExp): Promise<string> =>
    new Promise((resolve, reject) => {
      const child = spawn(command, args);
      let said = '';
      children.unshift(child);
      for (const stream of [child.stdout, child.stderr]) {
        stream.on('data', (data) => cue.test((said += String(data))) && resolve(said));
      }
      child.on('error', () => reject(new Error(`This suite needs ${command}`)));
      child.on('close', () => reject(new Error(`${command} ended:\n${said}`)));
    });
  try {
    const log = await start('nats-server', ['-js', '-a', '127.0.0.1', '-p', '-1', '-sd', store], /Server is ready/);
    const url = `nats://${/client connections on (\S+)/.exec(log)?.[1]}`;
    await Promise.all(
      [0, 1].map(() => start(process.execPath, [CLI, 'worker', '--cluster', url, '--cores', '1'], /offers/)),
    );
    return await work(url);
  } finally {
    for (const child of children) if (child.kill()) await once(child, 'close');
    rmSync(store, { recursive: true });
  }
}

/** From one client through the server to another. */
export async function measureLatencyMs(url: string): Promise<number> {
  const [near, far] = await Promise.all([connect({ servers: url }), connect({ servers: url })]);
  far.subscribe('echo', { callback: (_, message) => void message.respond() });
  await far.flush();
  const samples: number[] = [];
  for (let ping = 0; ping < PINGS; ping++) {
    const startedMs = performance.now();
    await near.request('echo');
    samples.push((performance.now() - startedMs) / 2);
  }
  await Promise.all([near.close(), far.close()]);
  return spreadOf(samples).median;
}
