// Each transfer takes longer than the patience, so one that held up the heartbeats would cost a worker or a connection.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import {
  createGate,
  eventually,
  folderWith,
  reportOf,
  startParallel,
  startServer,
  startWorker,
  test,
  warpdevs,
} from '../support/cluster.js';
import { fixture, resultOf } from '../support/index.js';
import { startSlowLine } from './proxies.js';

/** In bits per second, so a megabyte takes 4 s. */
const SPEED = 2e6;
const PATIENCE = ['--patience', '3'];

const bytes = (count) => Buffer.alloc(count, 'thirteen byte');
const READ_DATA = `import { readFileSync } from 'node:fs';
  import { atomic, coupled, field, port } from 'warpdevs';
  const sum = readFileSync(new URL('./data.bin', import.meta.url)).reduce((hash, byte) => (31 * hash + byte) | 0, 0);`;

/** Starts a server and a worker process. `slow` says whether the worker or the submitter gets the slow line. */
async function startLines(slow) {
  const server = await startServer();
  const line = await startSlowLine(server, SPEED);
  const urlOf = (side) => (side === slow ? line.url : server.url);
  return { server, line, worker: await startWorker(urlOf('worker'), 'far'), url: urlOf('submitter') };
}

for (const slow of ['worker', 'submitter']) {
  test(`a sweep with large files, jobs and outcomes runs over a slow line to its ${slow}`, async () => {
    const { url, worker } = await startLines(slow);
    const folder = folderWith({
      'data.bin': bytes(2.5e6),
      'model.js': `${READ_DATA}
        export const params = { text: '' };
        // The outcome is beyond max_payload, too.
        export const summary = (run) => ({ [String(run.stateOf('part').length).padEnd(1.1e6, '.')]: sum });
        export default ({ text }) =>
          coupled('Whole', {}, (root) => void root.add('part', atomic({ name: 'Part', state: { length: text.length } })));`,
    });
    const args = ['sweep', 'model.js', '--param', `text=${'x'.repeat(100_000)}`, '--replications', '1', '--json'];
    const [here, there] = await Promise.all(
      [args, [...args, '--cluster', url, ...PATIENCE]].map((each) => warpdevs(each, { cwd: folder }).ended),
    );
    expect([there.status, there.stderr, worker.output.stderr]).toEqual([0, '', '']);
    expect([there.stdout === here.stdout, here.stdout.includes('"100000...')]).toEqual([true, true]);
    expect(worker.output.stdout.match(/joined/g)).toHaveLength(1);
  });

  test(`a run with large files, messages, states and printing goes over a slow line to its ${slow}`, async () => {
    const { server, url, worker } = await startLines(slow);
    await startWorker(server.url, 'near');
    const folder = folderWith({
      'data.bin': bytes(1e6),
      'model.js': `${READ_DATA}
        const Part = atomic({
          name: 'Part',
          inputs: { in: port() },
          outputs: { out: port() },
          state: { kept: field.value(() => '') },
          timeAdvance: (s) => (s.time === 0 ? 1 : Infinity),
          output: (s, out) => out.out(String(sum).padEnd(1.1e6, s.path)),
          internal(s) { for (let line = 0; line < 500; line++) console.log(String(line).padEnd(1000, s.path)); },
          external(s, inputs) { s.kept = inputs.in.at(0).slice(0, 5e5); },
        });
        export const summary = (run) => ({ kept: ['a', 'b'].map((path) => run.stateOf(path).kept.slice(0, 20)) });
        export default coupled('Pair', {}, (root) => {
          const [a, b] = ['a', 'b'].map((name) => root.add(name, Part));
          root.connect(a.out.out, b.in.in);
          root.connect(b.out.out, a.in.in);
        });`,
    });
    const args = ['run', 'model.js', '--until', '2', '--json'];
    const [here, there] = await Promise.all(
      [args, [...args, '--cluster', url, '--allocator', 'blocks', ...PATIENCE]].map((each) =>
        reportOf(warpdevs(each, { cwd: folder })),
      ),
    );
    expect([there.stderr.match(/^warning.*/gm), worker.output.stderr]).toEqual([null, '']);
    expect([there.result, there.stderr === here.stderr]).toEqual([here.result, true]);
    expect(there.parallel).toMatchObject({ machines: 2, recoveries: 0 });
  });
}

test('of two failures the earlier is reported, though it waits behind much printing on a slow line', async () => {
  const { server, url } = await startLines('worker');
  await startWorker(server.url, 'near');
  const folder = folderWith({
    'model.js': `import { atomic, coupled } from 'warpdevs';
      const Part = atomic({
        name: 'Part',
        init(s) {
          if (s.path === 'a') console.log('x'.repeat(2e6));
          throw new Error(s.path + ' fails');
        },
      });
      export default coupled('Pair', {}, (root) => ['a', 'b'].forEach((name) => root.add(name, Part)));`,
  });
  const args = ['run', 'model.js', '--cluster', url, '--allocator', 'blocks', ...PATIENCE];
  const { status, stdout, stderr } = await warpdevs(args, { cwd: folder }).ended;
  expect([status, stdout.length, stderr]).toEqual([1, 2e6 + 1, expect.stringMatching(/^error: .*a fails/)]);
});

test('a large checkpoint goes to the object store and back over a slow line', async () => {
  const { server, url, worker, line } = await startLines('submitter');
  await startWorker(server.url, 'near');
  const { params } = createGate();
  const folder = folderWith({
    'gated.ts': readFileSync(fixture('gated.ts')),
    'model.js': `import { atomic, coupled, field } from 'warpdevs';
      import gated from './gated.ts';
      export { params } from './gated.ts';
      export default (params) => coupled('Heavy', {}, (root) => {
        root.add('gated', gated(params));
        root.add('ballast', atomic({ name: 'Ballast', state: { text: field.value(() => 'x'.repeat(1e6)) } }));
      });`,
  });
  const file = join(folder, 'model.js');
  const simulation = await startParallel(file, { params, cluster: { url, patience: 3, checkpointEvery: 4 } });
  await simulation.run({ until: 15 });
  await new Promise((resolve) => setTimeout(resolve, 4000));
  await simulation.run({ until: 16 });
  const visits = () => readFileSync(`${params.gate}.early`, 'utf8');
  const before = visits();
  const carried = line.bytes;
  await worker.signal('SIGTERM');
  const report = await simulation.run({ until: 17 });
  expect([report.parallel.recoveries, visits(), carried > 2e6]).toEqual([1, before, true]);
  expect(resultOf(report)).toEqual(resultOf(await (await startParallel(file, { workers: 1 })).run({ until: 17 })));
});

for (const command of ['run', 'sweep']) {
  test(`a worker whose line goes dead in the middle of a transfer is found out by a ${command}`, async () => {
    const { server, line, worker } = await startLines('worker');
    const folder = folderWith({
      'data.bin': bytes(2e7),
      'model.js': `${READ_DATA}
        export const summary = () => ({ one: 1 });
        export default atomic({ name: 'Idle' });`,
    });
    // This worker must join late. It is started now and frozen, since a busy host might be too slow to start it later.
    const near = await startWorker(server.url, 'near');
    near.signal('SIGSTOP');
    const flags = [...PATIENCE, ...(command === 'sweep' ? ['--replications', '1'] : [])];
    const job = warpdevs([command, 'model.js', '--cluster', server.url, ...flags], { cwd: folder });
    await eventually(() => expect(line.bytes).toBeGreaterThan(2e5));
    line.isDead = true;
    await job.said(command === 'run' ? 'The worker "far" has been silent for 3 s' : 'No worker is left');
    near.signal('SIGCONT');
    expect(await job.ended).toMatchObject({ status: 0 });
    await worker.said('is gone');
  });
}
