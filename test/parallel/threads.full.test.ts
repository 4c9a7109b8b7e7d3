import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ModelError } from 'warpdevs';
import { samples } from '../fixtures/samples.js';
import { cliJson, folderWith, resultOf, ROOT, runParallel, startParallel, thrownBy } from '../support/index.js';
import { file, onOneCore } from './scenarios.js';

describe.each(['lockstep', 'optimistic'])('%s', (sync) => {
  test.each([
    [1, 1],
    [2, 2],
    [3, 3],
    [4, 1],
    [5, 2],
    [9, 6],
    [64, 2],
  ])('%i workers on %i threads equal one core', async (workers, threads) => {
    const params = { nodes: 4 };
    expect(await runParallel(file, { sync, workers, threads, params, seed: 5 }, 200)).toEqual(
      onOneCore(params, 200, { seed: 5 }),
    );
  });

  test('a bag is in order of sender, whichever workers the senders are on', async () => {
    const simulation = await startParallel(file, { sync, workers: 3, params: { nodes: 6 } });
    await simulation.run({ until: 1 });
    expect((await simulation.stateOf('n2')).bag).toEqual(
      [0, 1, 3, 4, 5].flatMap((index) => [`n${index} first`, `n${index} second`]),
    );
  });

  test('messages larger than the rings pass in both directions at once', async () => {
    const params = { scenario: 'large', nodes: 2 };
    expect(await runParallel(file, { sync, workers: 2, threads: 2, params }, 3)).toEqual(onOneCore(params, 3));
  });

  test.each(['deep', 'none', 'msgpack'])(
    'all sorts of value cross the rings whole, with the copy choice %s',
    async (copy) => {
      const params = { scenario: 'samples', nodes: 2 };
      const simulation = await startParallel(file, { sync, workers: 2, params, copy });
      expect((await simulation.run({ until: 1 })).digest).toBe(onOneCore(params, 1).digest);
      const { bag } = await simulation.stateOf('n1');
      expect(bag).toEqual(samples());
      expect(bag.at(-3).label()).toBe('job 7');
    },
  );

  test('passive models end a run, and have no step', async () => {
    const simulation = await startParallel(file, { sync, workers: 2, params: { delay: Infinity } });
    expect(await simulation.step()).toBe(false);
    expect((await simulation.run()).time).toBe(0);
  });

  describe('failures', () => {
    const failureOf = (params, options) =>
      runParallel(file, { sync, workers: 3, threads: 3, params, ...options }, 5).catch((error) => error);

    test.each([{ mishaps: '2:throw' }, { mishaps: '1:throw,2:throw' }, { delay: -1 }, { delay: 0 }])(
      '%j reads as on one core',
      async (params) => {
        const { message, path, time } = thrownBy(() => onOneCore(params, 5, { zeroTimeLimit: 50 }));
        for (const threads of [1, 3]) {
          const error = await failureOf(params, { zeroTimeLimit: 50, threads });
          expect(error).toBeInstanceOf(ModelError);
          expect(error).toMatchObject({ message, path, time });
        }
      },
    );

    test('a worker that dies is named', async () => {
      expect((await failureOf({ mishaps: '1:exit' })).message).toMatch(/^Worker thread 1 died: .*code: 3/);
    });

    test('an unregistered class is refused by name', async () => {
      expect((await failureOf({ scenario: 'unregistered' })).message).toMatch(
        /"n0" failed in output at time 1: sending to n1.*registerClass\(Unregistered\)/,
      );
    });

    test('threads that build different models are refused', async () => {
      const folder = folderWith({
        'model.mjs': `import { threadId } from 'node:worker_threads';
        import build from ${JSON.stringify(file)};
        export default build({ scenario: 'names', nodes: 2 + (threadId % 64), delay: 1, mishaps: '' });`,
      });
      await expect(startParallel(join(folder, 'model.mjs'), { workers: 2, threads: 2 })).rejects.toThrow(
        'built different models',
      );
    });

    test('a signal ends an endless run, which reports progress until then', async () => {
      const controller = new AbortController();
      const simulation = await startParallel(file, { sync, workers: 2, signal: controller.signal });
      const onProgress = ({ time, transitions }) => void (time > 0 && transitions > 0 && controller.abort());
      await expect(simulation.run({ onProgress })).rejects.toThrow('The simulation was closed');
    });
  });
});

test('in lockstep, a worker that hangs does not hide the error of another', async () => {
  const options = { sync: 'lockstep', workers: 3, threads: 3, params: { mishaps: '0:throw,2:hang' } };
  await expect(runParallel(file, options, 5)).rejects.toThrow('boom in n0');
});

test('without sync, a state that cannot be saved leads to lockstep', async () => {
  const folder = folderWith({
    'model.mjs': `import { atomic, field } from 'warpdevs';
      export default atomic({ name: 'A', state: { cache: field.value(() => new WeakMap()) }, timeAdvance: () => 1 });`,
  });
  const simulation = await startParallel(join(folder, 'model.mjs'), { workers: 2, threads: 2 });
  expect((await simulation.run({ until: 3 })).parallel).toMatchObject({
    sync: 'lockstep',
    syncReason: 'the state of "A" cannot be saved for a rollback',
  });
});

test("real threads roll back, each under its own scheduler, a user's included", async () => {
  const folder = folderWith({
    'scan.mjs': `export default { start(times) {
      const held = new Set();
      const peek = () => [...held].reduce((first, model) => (times[model] < (times[first] ?? Infinity) ? model : first), -1);
      return {
        peek,
        update: (models, count) => models.subarray(0, count).forEach((model) => held.add(model)),
        take(due) {
          const time = times[peek()];
          const models = [...held].filter((model) => times[model] === time);
          models.forEach((model) => held.delete(model));
          due.set(models);
          return models.length;
        },
      };
    } };`,
  });
  const phold = join(ROOT, 'dist/src/benchmarks/phold.js');
  const params = { nodes: 48 };
  const scheduler = ['heap', join(folder, 'scan.mjs'), 'calendar'];
  const simulation = await startParallel(phold, { sync: 'optimistic', workers: 3, scheduler, params, memoize: true });
  const report = await simulation.run({ until: 300 });
  expect(resultOf(report)).toEqual(resultOf(cliJson(['phold', '--param', 'nodes=48', '--until', '300'])));
  expect(report.parallel.rollbacks).toBeGreaterThan(0);
  expect(report.parallel.memoHits).toBeGreaterThan(0);
});

test('a program that forgets to close still ends', () => {
  const program = `import { ParallelSimulation } from ${JSON.stringify(join(ROOT, 'dist/src/parallel.js'))};
    const simulation = await ParallelSimulation.start(${JSON.stringify(file)}, { workers: 2 });
    console.log((await simulation.run({ until: 3 })).messages);`;
  const { status, stdout } = spawnSync(process.execPath, [join(folderWith({ 'main.mjs': program }), 'main.mjs')], {
    encoding: 'utf8',
    timeout: 60_000,
  });
  expect({ status, stdout }).toEqual({ status: 0, stdout: '36\n' });
});
