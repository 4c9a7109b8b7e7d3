import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { Simulation, tracer } from 'warpdevs';
import build, { params } from '../../fixtures/gated.js';
import {
  createGate,
  eventually,
  folderWith,
  reportOf,
  shared,
  startCluster,
  startParallel,
  startServer,
  startWorker,
  test,
  warpdevs,
} from '../../support/cluster.js';
import { fixture, resultOf } from '../../support/index.js';
import { startProxy } from '../../nats/proxies.js';

const LOST = 'The run goes back to its last checkpoint';
const oneCore = shared((...flags) => reportOf(warpdevs(['run', fixture('gated.ts'), '--json', ...flags])));
const withoutWarnings = (text) => text.replace(/^warning: .*\n/gm, '');

/** Starts a run, and waits until it has stored checkpoints and stands at its gate. */
async function startRun(url, ...flags) {
  const gate = createGate();
  const run = warpdevs(['run', ...gate.args, '--json', '--cluster', url, '--checkpoint-every', '0', ...flags]);
  await gate.isReached();
  return { gate, run };
}

async function expectOneCore(run, parallel, ...flags) {
  const [found, expected] = await Promise.all([reportOf(run), oneCore(...flags)]);
  expect([found.result, withoutWarnings(found.stderr)]).toEqual([expected.result, expected.stderr]);
  expect(found.parallel).toMatchObject(parallel);
}

for (const victim of [0, 1]) {
  test(`with worker ${victim} killed, a run goes on with the other, and prints and traces nothing twice`, async () => {
    const { url, workers } = await startCluster();
    const flags = ['--trace', 'csv', '--trace-models', 'node3,node9'];
    const { gate, run } = await startRun(url, '--patience', '5', ...flags);
    await workers[victim].signal('SIGKILL');
    await run.said(`The worker "w${victim}" has been silent for 5 s. ${LOST}`);
    gate.open();
    const [found, expected] = await Promise.all([reportOf(run), oneCore(...flags)]);
    const streams = (text) => [/^it is .*/gm, /^(?!it is|warning).+/gm].map((pattern) => text.match(pattern));
    expect([found.result, streams(found.stderr)]).toEqual([expected.result, streams(expected.stderr)]);
    expect(found.parallel).toMatchObject({ workers: 2, machines: 1, recoveries: 1 });
  });
}

test('a worker that is frozen for a while is waited for, or else replaced, and serves again afterwards', async () => {
  const { url, workers } = await startCluster();
  const patient = await startRun(url, '--patience', '600');
  workers[1].signal('SIGSTOP');
  patient.gate.open();
  await new Promise((resolve) => setTimeout(resolve, 2000));
  workers[1].signal('SIGCONT');
  await expectOneCore(patient.run, { machines: 2, recoveries: 0 });

  await workers[1].said('left run');
  const hasty = await startRun(url, '--patience', '5');
  workers[1].signal('SIGSTOP');
  await hasty.gate.isReached(2);
  workers[1].signal('SIGCONT');
  hasty.gate.open();
  await expectOneCore(hasty.run, { machines: 1, recoveries: 1 });
  await Promise.all([workers[0].said('left run', 3), workers[1].said('left run', 2)]);
  await expectOneCore(warpdevs(['run', fixture('gated.ts'), '--json', '--cluster', url]), { machines: 2 });
});

test('a frozen worker that has missed the end of its run frees its threads when it wakes', async () => {
  const { url, server, workers } = await startCluster();
  const { gate, run } = await startRun(url, '--patience', '5');
  workers[1].signal('SIGSTOP');
  await server.stop();
  await server.start();
  await gate.isReached(2);
  workers[1].signal('SIGCONT');
  await workers[1].said('left run');
  expect(workers[1].output.stdout).toContain('its submitter has ended it');
  gate.open();
  await expectOneCore(run, { machines: 1 });
});

test('what a model prints as it loads, starts and runs appears once, wherever a loss cuts in', async () => {
  const { url } = await startCluster({ cores: [1, 1, 1, 1] });
  const folder = folderWith({
    'talker.js': `import { writeFileSync } from 'node:fs';
      import { atomic, coupled } from 'warpdevs';
      const nap = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
      export default ({ marks }) => {
        // The first process to get here is killed, once what it has printed is on its way.
        const say = (text, kills) => {
          console.log(text);
          if (!kills || !marks) return;
          try { writeFileSync(marks + text, '', { flag: 'wx' }); } catch { return; }
          nap(300);
          process.kill(process.pid, 'SIGTERM');
          nap(1e6);
        };
        say('built', true);
        const Part = atomic({
          name: 'Part',
          init: (s) => say('init ' + s.path, s.path === 'd'),
          timeAdvance: () => 1,
          internal: (s) => say(s.path + ' at ' + s.time, s.path === 'a' && s.time === 4),
        });
        return coupled('Parts', {}, (root) => [...'abcd'].forEach((name) => root.add(name, Part)));
      };`,
  });
  const linesOf = async (...flags) => {
    const { stderr, parallel } = await reportOf(
      warpdevs(['run', 'talker.js', '--until', '6', '--json', ...flags], { cwd: folder }),
    );
    const matching = (pattern) => stderr.match(pattern) ?? [];
    const lines = { inits: matching(/^init .*/gm).sort(), steps: matching(/^. at .*/gm) };
    return { lines, builds: matching(/^built/gm).length, parallel };
  };
  const found = await linesOf('--cluster', url, '--param', `marks=${join(folder, 'mark ')}`);
  // Each of the three threads that were left has built the model.
  expect(found).toMatchObject({ lines: (await linesOf()).lines, builds: 3, parallel: { recoveries: 3 } });
});

test('a server that comes back with a smaller max_payload gets smaller fragments', async () => {
  const { url, server } = await startCluster();
  const flags = ['--param', 'padding=9000'];
  const { gate, run } = await startRun(url, ...flags);
  await server.stop();
  gate.open();
  await server.start('max_payload: 8KB');
  await expectOneCore(run, { machines: 2 }, ...flags);
  const doomed = await startRun(url);
  await server.stop();
  await server.start('max_payload: 100');
  expect(await doomed.run.ended).toMatchObject({ status: 1, stderr: expect.stringContaining('max_payload of 100') });
});

test('a run outlives a restart of the server', async () => {
  const { url, server } = await startCluster();
  const { gate, run } = await startRun(url);
  await server.stop();
  gate.open();
  await run.said('is gone. Waiting for it');
  await server.start();
  await expectOneCore(run, { machines: 2, recoveries: 0 });
});

test('if the server loses its store, and then all workers are replaced, the run starts again by itself', async () => {
  const { url, server, workers } = await startCluster();
  const { gate, run } = await startRun(url, '--patience', '5');
  await server.stop({ losesStore: true });
  await Promise.all(workers.map((worker) => worker.signal('SIGKILL')));
  await server.start();
  await run.said(LOST);
  await startWorker(url, 'late');
  gate.open();
  await expectOneCore(run, { machines: 1, recoveries: 1 });
});

test('a run whose server, or whose last worker, stays away ends with an error', async () => {
  const outcomes = [
    async ({ server }) => server.stop(),
    async ({ workers }) => Promise.all(workers.map((worker) => worker.signal('SIGTERM'))),
  ].map(async (injectFault) => {
    const cluster = await startCluster({ cores: [1] });
    const { run } = await startRun(cluster.url, '--patience', '2');
    await injectFault(cluster);
    const { status, stderr } = await run.ended;
    return [status, /^error: .*/m.exec(stderr)?.[0]];
  });
  expect(await Promise.all(outcomes)).toEqual([
    [1, expect.stringContaining('has not come back')],
    [1, expect.stringContaining('No worker answers')],
  ]);
});

test('the workers free themselves if the submitter dies, even in a transition that never ends', async () => {
  const { url, workers } = await startCluster();
  await (await startRun(url, '--patience', '2')).run.signal('SIGKILL');
  for (const worker of workers) await worker.said('its submitter has gone silent');
  expect(workers.flatMap(({ folder }) => readdirSync(folder))).toEqual([]);
  expect((await (await startRun(url)).run.signal('SIGINT')).status).toBe(130);
  for (const worker of workers) await worker.said('its submitter has ended it');
});

test('nothing is lost when a connection keeps breaking with messages on their way', async () => {
  const server = await startServer();
  let cuts = 0;
  const shaky = await startProxy(server, (near, far) => {
    let bytes = 0;
    near.pipe(far);
    far.on('data', (data) => ((bytes += data.length) < 300_000 ? near.write(data) : (cuts++, far.destroy())));
  });
  await Promise.all([startWorker(server.url, 'steady'), startWorker(shaky, 'shaky')]);
  const flags = ['--param', 'padding=1000'];
  const run = warpdevs(['run', fixture('gated.ts'), '--json', '--cluster', server.url, '--patience', '60', ...flags]);
  await expectOneCore(run, { machines: 2, recoveries: 0 }, ...flags);
  expect(cuts).toBeGreaterThan(2);
});

for (const checkpointEvery of [0, 1e6]) {
  test(`a steered run loses no injection, change, migration or count, with checkpoints every ${checkpointEvery} s`, async () => {
    const { url, workers } = await startCluster({ cores: [1, 1, 1] });
    const play = async (simulation, injectFault) => {
      const lines = [];
      await simulation.trace(tracer('jsonl', (line) => lines.push(line), { models: ['node2', 'node8'] }));
      await simulation.inject('node2', 'in', { hash: 5, text: '' }, 4);
      await simulation.run({ until: 12 });
      await simulation.configure({ scheduler: 'heap' });
      await simulation.setState('node8', { delay: 0 }, { reschedule: true });
      await simulation.step();
      await injectFault(0);
      await simulation.inject('node8', 'in', { hash: 6, text: '' });
      await simulation.run({ until: 20 });
      await simulation.run({ until: 30 });
      await injectFault(2);
      const report = await simulation.run({ until: 40 });
      const activity = await simulation.activity();
      await simulation.reset({ seed: 3 });
      return { report, same: [resultOf(report), lines, activity, resultOf(await simulation.run({ until: 5 }))] };
    };
    const gate = createGate();
    const relocator = [7, 15, 35].map((time, worker) => ({ time, path: `node${time % 12}`, worker }));
    const options = { activity: 'own', params: gate.params, relocator, cluster: { url, checkpointEvery } };
    const found = await play(await startParallel(gate.file, options), (victim) => workers[victim].signal('SIGTERM'));
    const expected = await play(new Simulation(build(params), { activity: 'own' }), () => undefined);
    expect(found.same).toEqual(expected.same);
    const { parallel, transitions } = found.report;
    expect(parallel).toMatchObject({ workers: 3, machines: 1, recoveries: 2 });
    const sum = (numbers) => numbers.reduce((one, other) => one + other);
    expect(sum(parallel.perWorker.map(({ committed }) => committed))).toBe(sum(Object.values(transitions)));
    if (checkpointEvery > 0) expect(readFileSync(`${gate.params.gate}.early`, 'utf8').length).toBeGreaterThanOrEqual(3);
  });
}

test('a run goes back to its checkpoint in the object store, and not to the start', async () => {
  const { url, workers, server } = await startCluster();
  const gate = createGate();
  const simulation = await startParallel(gate.file, { params: gate.params, cluster: { url, checkpointEvery: 0 } });
  for (const until of [20, 30]) await simulation.run({ until });
  const visits = () => readFileSync(`${gate.params.gate}.early`, 'utf8');
  const before = visits();
  await server.stop();
  await server.start();
  await workers[0].said('is back');
  await workers[0].signal('SIGTERM');
  const report = await simulation.run({ until: 40 });
  expect([resultOf(report), report.parallel.recoveries, visits()]).toEqual([
    resultOf(new Simulation(build(params)).run({ until: 40 })),
    1,
    before,
  ]);
  await simulation.close();
  await eventually(() => expect(readdirSync(workers[1].folder)).toEqual([]));
});

test('a checkpoint takes the place of a long list of calls, even if the store loses it', async () => {
  const { url, workers, server } = await startCluster();
  const gate = createGate();
  const play = async (simulation, injectFault) => {
    await simulation.run({ until: 20 });
    for (let hash = 0; hash < 150; hash++) await simulation.setState(`node${hash % 12}`, { hash });
    await simulation.run({ until: 30 });
    await simulation.setState('node1', { hash: 7 });
    await injectFault();
    return resultOf(await simulation.run({ until: 40 }));
  };
  const visits = () => readFileSync(`${gate.params.gate}.early`, 'utf8');
  let before;
  const simulation = await startParallel(gate.file, { params: gate.params, cluster: { url, checkpointEvery: 0 } });
  const found = await play(simulation, async () => {
    before = visits();
    await server.stop({ losesStore: true });
    await server.start();
    await workers[0].said('is back');
    await workers[0].signal('SIGTERM');
  });
  expect([found, visits()]).toEqual([await play(new Simulation(build(params)), () => undefined), before]);
});
