import { describe, expect, test } from 'vitest';
import { atomic } from 'warpdevs';
import { ParallelSimulation } from 'warpdevs/parallel';
import { resultOf, startParallel } from '../support/index.js';
import { file, onOneCore } from './scenarios.js';

describe.each(['lockstep', 'optimistic'])('%s', (sync) => {
  test('it steps, continues and reads states like a Simulation', async () => {
    const simulation = await startParallel(file, { sync, workers: 2, resolution: 1e-6, params: { delay: 0.1 } });
    expect(await simulation.step()).toBe(true);
    expect(simulation.time).toBe(0.1);
    const [, report] = await Promise.all([simulation.run({ until: 0.3 }), simulation.run({ until: 0.1 + 0.7 })]);
    expect(onOneCore({ delay: 0.1 }, 0.8, { resolution: 1e-6 })).toMatchObject(resultOf(report));
    expect(report.parallel).toMatchObject({ workers: 2, sync, relocations: 0 });
    await expect(simulation.run({ until: 0.5 })).rejects.toThrow('no earlier than the clock, 0.8');
    await expect(simulation.stateOf('n7')).rejects.toThrow('has no component "n7"');
    const state = await simulation.stateOf('n2');
    expect(state.rng).toHaveLength(4);
    expect((await simulation.statesOf(atomic({ name: 'Node' }))).map(({ bag }) => bag[0])).toEqual([
      'n1 first',
      'n0 first',
      'n0 first',
    ]);
    expect(() => state.odd).toThrow(/field "odd" of "n2".*registerClass\(Unregistered\)/);
    expect((await simulation.run({ until: 1 })).time).toBe(1);
  });

  describe('failures', () => {
    test("the user's stack is kept, and the run refuses to continue", async () => {
      const simulation = await startParallel(file, { sync, workers: 2, params: { mishaps: '2:throw' } });
      const error = await simulation.run().catch((thrown) => thrown);
      expect(error.stack).toMatch(/scenarios\.ts:\d+/);
      expect(error.cause).toMatchObject({ name: 'RangeError', message: 'boom in n2' });
      await expect(simulation.run()).rejects.toThrow(/cannot continue.*boom in n2/);
    });
  });
});

test.each([
  [{ workers: 0 }, 'workers must be a whole number from 1 to 64, not 0'],
  [{ workers: 2, threads: 3 }, 'threads must be'],
  [{ sync: 'eager' }, 'sync must be "optimistic" or "lockstep"'],
  [{ stateSaving: (value) => value }, 'Code cannot cross threads'],
  [{ checkRollback: true }, 'checkRollback needs no workers'],
  [{ scheduler: { start() {} } }, 'Code cannot cross threads'],
  [{ params: { ndoes: 2 } }, 'Did you mean "nodes"?'],
  [{ params: { nodes: () => 2 } }, 'could not be cloned'],
])('the options %j are refused', async (options, message) => {
  await expect(ParallelSimulation.start(file, options)).rejects.toThrow(message);
});
