import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import {
  createGate,
  eventually,
  folderWith,
  shared,
  startCluster,
  startWorker,
  test,
  warpdevs,
} from '../../support/cluster.js';
import { fixture, FULL } from '../../support/index.js';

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

const resultsOf = async (sweep, gate) => JSON.stringify(await sweep.results()).replaceAll(gate.params.gate, 'GATE');

const resultsHere = shared(() => {
  const gate = createGate();
  gate.open();
  return resultsOf(startSweep([...gate.args, '--workers', '1']), gate);
});

async function expectAsHere(sweep, gate) {
  gate.open();
  expect(await resultsOf(sweep, gate)).toBe(await resultsHere());
  return gate.arrivals().length;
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
  const { url, workers } = await startCluster({ cores: [1, 1, 1] });
  // This worker must join late. It is started now and frozen, since a busy host might be too slow to start it later.
  workers[2].signal('SIGSTOP');
  const gate = createGate();
  const sweep = startSweep([...gate.args, '--cluster', url, '--patience', '3']);
  await gate.isReached(2);
  await Promise.all([workers[0].signal('SIGKILL'), workers[1].signal('SIGTERM')]);
  await sweep.said('Waiting for one');
  workers[2].signal('SIGCONT');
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

test('two sweeps share a cluster, a failed run is reported as on one machine, and a dead submitter frees the workers', async () => {
  const { url, workers } = await startCluster();
  const gate = createGate();
  const doomed = startSweep([...gate.args, '--cluster', url, '--patience', '2']);
  await gate.isReached(2);
  const failing = async (...flags) => {
    const { status, stdout, stderr } = await startSweep([fixture('gated.ts'), '--param', 'failAt=3,200', ...flags])
      .ended;
    return [status, stdout, stderr.slice(stderr.indexOf('error: '))];
  };
  const here = await failing();
  const there = await failing('--cluster', url);
  expect([there, there[2]]).toEqual([here, expect.stringContaining('out of order')]);
  await doomed.signal('SIGKILL');
  for (const worker of workers) await worker.said('its submitter has gone silent');
});

test('a point that kills its process every time fails alone, and costs no worker', async () => {
  const { url, workers } = await startCluster();
  const folder = folderWith({
    'deadly.js': `import { atomic } from 'warpdevs';
      export const params = { padding: 0 };
      export const summary = () => ({ one: 1 });
      export default ({ padding }) => (padding === 1 && process.kill(process.pid, 'SIGKILL'), atomic({ name: 'Idle' }));`,
  });
  const { status, stdout, stderr } = await startSweep([join(folder, 'deadly.js'), '--cluster', url]).ended;
  expect([status, stderr]).toEqual([1, expect.stringContaining('Its process died: SIGKILL')]);
  expect(JSON.parse(stdout).points.map(({ failures }) => failures.length)).toEqual([0, 2, 0]);
  for (const worker of workers) await worker.said('its submitter has ended it');
});

test('a promise that is rejected after its run has ended fails that run alone', async () => {
  const { url } = await startCluster({ cores: [1] });
  const folder = folderWith({
    'late.js': `import { atomic } from 'warpdevs';
      export const [params, until] = [{ padding: 0 }, 1];
      export const summary = () => ({ one: 1 });
      export default ({ padding }) =>
        atomic({ name: 'Late', timeAdvance: () => 1, internal: () => void (padding === 1 && Promise.reject(new Error('too late'))) });`,
  });
  const { status, stdout, stderr } = await startSweep([join(folder, 'late.js'), '--cluster', url]).ended;
  expect([status, stderr]).toEqual([1, expect.stringContaining('too late')]);
  expect(JSON.parse(stdout).points.map(({ failures }) => failures.length)).toEqual([0, 2, 0]);
});

test('a frozen worker gives up a job that another has finished meanwhile', async () => {
  const { url, workers } = await startCluster({ cores: [1, 3] });
  workers[1].signal('SIGSTOP');
  const gate = createGate();
  const folder = folderWith({
    // The first job never ends at its first try, and the last waits for the gate.
    'stuck.js': `import { appendFileSync, existsSync, readFileSync } from 'node:fs';
      import { atomic } from 'warpdevs';
      export const params = { padding: 0, gate: '' };
      export const summary = () => ({ one: 1 });
      export default ({ padding, gate }) => {
        const isFirst = readFileSync(gate + '.log').length === 0;
        appendFileSync(gate + '.log', process.pid + '\\n');
        while (isFirst || (padding === 2 && !existsSync(gate))) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
        return atomic({ name: 'Idle' });
      };`,
  });
  const sweep = startSweep([join(folder, 'stuck.js'), ...gate.args.slice(1), '--cluster', url, '--patience', '3']);
  await gate.isReached();
  workers[0].signal('SIGSTOP');
  workers[1].signal('SIGCONT');
  await gate.isReached(7);
  workers[0].signal('SIGCONT');
  await eventually(() => expect(() => process.kill(Number(gate.arrivals()[0]), 0)).toThrow('ESRCH'));
  expect(workers[0].output.stdout).not.toContain('left sweep');
  gate.open();
  await sweep.results();
});

if (FULL) {
  test('a run that takes its whole worker down fails after ten deliveries', async () => {
    const { url, workers } = await startCluster({ cores: [1] });
    const folder = folderWith({
      'deadly.js': `import { atomic } from 'warpdevs';
        export const params = { point: 0 };
        export const summary = () => ({ one: 1 });
        export default ({ point }) => {
          if (point === 1) for (process.kill(process.ppid, 'SIGKILL'); ; );
          return atomic({ name: 'Idle' });
        };`,
    });
    const flags = ['--param', 'point=0..2', '--replications', '1', '--cluster', url, '--patience', '2'];
    const sweep = warpdevs(['sweep', 'deadly.js', ...flags], { cwd: folder });
    let [worker] = workers;
    while (await Promise.race([worker.ended, sweep.ended.then(() => false)])) worker = await startWorker(url, 'next');
    expect((await sweep.ended).stderr).toMatch(/1 of 3 runs failed\n.*10 worker processes in a row were lost/);
  });
}
