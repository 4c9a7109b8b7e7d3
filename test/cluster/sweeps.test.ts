import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { createGate, startCluster, startWorker, test, warpdevs } from '../support/cluster.js';
import { fixture, folderWith } from '../support/index.js';

const GRID = ['--param', 'padding=0..2', '--replications', '2', '--json', '--out', 'out'];

function startSweep(args) {
  const folder = folderWith({});
  const sweep = warpdevs(['sweep', ...args, ...GRID], { cwd: folder });
  const results = async () => {
    const { status, stderr } = await sweep.ended;
    if (status !== 0) throw new Error(`Exit status ${status}: ${stderr}`);
    const read = (name) => readFileSync(join(folder, 'out', name), 'utf8');
    return { runs: read('runs.csv'), means: read('means.csv'), saved: read('sweep.jsonl').split('\n').length };
  };
  return { ...sweep, results };
}

async function expectAsHere(sweep, gate) {
  gate.open();
  const found = await sweep.results();
  const runs = gate.arrivals().length;
  expect(found).toEqual(await startSweep(gate.args).results());
  return runs;
}

test('a run that takes many times the patience is not mistaken for lost', async () => {
  const { url } = await startCluster();
  const gate = createGate();
  const sweep = startSweep([...gate.args, '--cluster', url, '--patience', '2']);
  await gate.isReached(2);
  await new Promise((resolve) => setTimeout(resolve, 7000));
  expect(new Set(gate.arrivals()).size).toBe(2);
  expect(await expectAsHere(sweep, gate)).toBe(6);
});

test('workers come and go, and a lost run is done again', async () => {
  const { url, workers } = await startCluster();
  const gate = createGate();
  const sweep = startSweep([...gate.args, '--cluster', url, '--patience', '3']);
  await gate.isReached(2);
  await Promise.all([workers[0].signal('SIGKILL'), workers[1].signal('SIGTERM')]);
  await sweep.said('Waiting for one');
  await startWorker(url, 'late');
  expect(await expectAsHere(sweep, gate)).toBe(8);
});

test('a run that a frozen worker finishes after all counts once', async () => {
  const { url, workers } = await startCluster({ cores: [1, 6] });
  const gate = createGate();
  workers[1].signal('SIGSTOP');
  const sweep = startSweep([...gate.args, '--cluster', url, '--patience', '3']);
  await gate.isReached();
  workers[0].signal('SIGSTOP');
  workers[1].signal('SIGCONT');
  await gate.isReached(7);
  workers[0].signal('SIGCONT');
  expect(await expectAsHere(sweep, gate)).toBeGreaterThan(6);
});

for (const losesStore of [false, true]) {
  test(`a sweep outlives a restart of the server${losesStore ? ' that loses its store' : ''}`, async () => {
    const { url, server } = await startCluster();
    const gate = createGate();
    const sweep = startSweep([...gate.args, '--cluster', url, '--patience', '5']);
    await gate.isReached(2);
    await server.stop({ losesStore });
    gate.open();
    await server.start();
    expect(await expectAsHere(sweep, gate)).toBeGreaterThanOrEqual(6);
  });
}

test('two sweeps share a cluster, a failed run is told as here, and a dead submitter frees the workers', async () => {
  const { url, workers } = await startCluster();
  const gate = createGate();
  const doomed = startSweep([...gate.args, '--cluster', url, '--patience', '2']);
  await gate.isReached(2);
  const failing = async (...flags) => {
    const { status, stdout, stderr } = await startSweep([fixture('gated.ts'), '--param', 'failAt=3,200', ...flags])
      .ended;
    return [status, stdout, stderr.slice(stderr.indexOf('error: '))];
  };
  const [here, there] = [await failing(), await failing('--cluster', url)];
  expect([there, there[2]]).toEqual([here, expect.stringContaining('out of order')]);
  await doomed.signal('SIGKILL');
  for (const worker of workers) await worker.said('its submitter has gone silent');
});
