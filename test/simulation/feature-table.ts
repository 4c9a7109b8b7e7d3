// The table of features in the manual: each of them gives on every engine what it gives on one core.
import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { Simulation, tracer } from 'warpdevs';
import { Job } from '../fixtures/samples.js';
import build, { params as defaults, stopWhen } from '../fixtures/works.js';
import { resultOf } from '../support/index.js';

export const onOneCore = ({ params, ...options }) => {
  const all = { ...defaults, ...params };
  return Object.assign(new Simulation(build(all), options), { conditions: stopWhen(all) });
};

const end = async (simulation) => resultOf(await simulation.run({ until: 30 }));

/** Each gives what the user sees, and says what that must at least look like. */
const FEATURES = {
  async 'Classic DEVS'(start) {
    const result = await end(await start({ formalism: 'classic' }));
    expect(result.transitions.confluent).toBe(0);
    return result;
  },

  async 'steps and injection'(start) {
    const simulation = await start({
      interrupts: [{ time: 7.25, path: 'line_2_0.delay', input: 'in', value: new Job(-1) }],
    });
    await simulation.step();
    await simulation.inject('', 'in', new Job(99));
    await simulation.step();
    expect((await simulation.stateOf('line_2_0.counter')).label).toBe('job 99');
    await simulation.inject('line_1_0', 'in', 'late', 12);
    return end(simulation);
  },

  async 'injection in Classic DEVS'(start) {
    const simulation = await start({ formalism: 'classic' });
    for (const time of [1, 1.5, 2]) await simulation.inject('line_0_0.delay', 'in', new Job(time), time);
    return end(simulation);
  },

  async 'changing a state'(start) {
    const simulation = await start({});
    await simulation.run({ until: 3.25 });
    await simulation.setState('line_2_0.delay', { queue: [new Job(5)] }, { reschedule: true });
    await expect(async () => simulation.setState('line_2_0.counter', { count: 'x' })).rejects.toThrow('takes a number');
    return end(simulation);
  },

  async 'observers and structure'(start) {
    const simulation = await start({});
    const seen = [await simulation.structureOf(), await simulation.structureOf('line_1_0.delay')];
    await simulation.observe('', { outputs: ['out'] }, (observation) => seen.push(observation));
    const stop = await simulation.observe('*.counter', { fields: ['count'], inputs: ['in'] }, (each) =>
      seen.push(each),
    );
    await simulation.run({ until: 10 });
    await stop();
    expect(seen.length).toBeGreaterThan(40);
    return [await end(simulation), seen];
  },

  async 'stop conditions'(start) {
    const simulation = await start({ params: { stopAt: 9 } });
    const byModel = await simulation.run({ until: 30, stopWhen: simulation.conditions });
    const isFull = (state) => state.count >= 15;
    const byAll = await simulation.run({
      until: 30,
      stopWhen() {
        const state = simulation.stateOf('line_0_0.counter');
        return state instanceof Promise ? state.then(isFull) : isFull(state);
      },
    });
    expect([byModel.stopped, byAll.stopped]).toEqual(['condition', 'condition']);
    return [resultOf(byModel), resultOf(byAll), await end(simulation)];
  },

  async pausing(start) {
    const simulation = await start({});
    const stop = await simulation.observe('line_0_0.counter', { inputs: ['in'] }, () => simulation.pause());
    const { time, stopped } = await simulation.run({ until: 20_000 });
    expect([time < 20_000, stopped]).toEqual([true, 'pause']);
    await stop();
    return resultOf(await simulation.run({ until: 6000 }));
  },

  async 'other options, and reset'(start) {
    const simulation = await start({});
    await simulation.run({ until: 11 });
    await simulation.configure({ scheduler: 'heap', ...('summary' in simulation && { sync: 'lockstep' }) });
    const continued = await end(simulation);
    await simulation.reset({ seed: 2, ...('summary' in simulation && { sync: 'optimistic' }) });
    const reseeded = await end(simulation);
    await simulation.reset({ seed: 1 });
    expect([await end(simulation), reseeded.digest === continued.digest]).toEqual([continued, false]);
    return [continued, reseeded];
  },

  async 'nested simulations'(start) {
    const result = await end(await start({ params: { nests: true } }));
    expect(result).toEqual(await end(onOneCore({})));
    return result;
  },

  async 'tracers, up to a failure'(start) {
    const texts = { verbose: '', xml: '', cell: '', vcd: '', csv: '', jsonl: '' };
    const tracers = Object.keys(texts).map((format) =>
      tracer(format, (text) => (texts[format] += text), format === 'cell' ? { models: ['*.counter'] } : {}),
    );
    const simulation = await start({ tracers, params: { failsAt: 1500 } });
    await expect(async () => simulation.run({ until: 5000 })).rejects.toThrow('too many');
    await simulation.close();
    expect(texts.jsonl).toContain('"count":1499');
    return Object.values(texts).map((text) => createHash('sha256').update(text).digest('hex'));
  },

  async checkpoints(start) {
    const first = await start({});
    await first.inject('', 'in', new Job(1), 20);
    await first.run({ until: 9.75 });
    const here = onOneCore({ restore: await first.save() });
    here.run({ until: 15 });
    const result = await end(await start({ restore: here.save() }));
    expect(result).toEqual(await end(first));
    return result;
  },
};

/** `start` gives a simulation of `works.ts` with some options. */
export function testFeaturesWith(start) {
  test.each(Object.entries(FEATURES))('%s, as on one core', async (_, feature) => {
    expect(await feature(start)).toEqual(await feature(onOneCore));
  });
}
