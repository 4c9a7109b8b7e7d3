// Properties of random networks under random options. The quick tests try them a few times, and the full ones often.
import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { expect } from 'vitest';
import { Simulation, tracer } from 'warpdevs';
import { ParallelSimulation, VirtualCluster } from 'warpdevs/parallel';
import build from '../fixtures/random-network.js';
import { fixture, outcomeOf, SCHEDULERS } from './index.js';
import { unrulyNetwork } from './networks.js';
import { fitted, meaning, oneCore, threads, virtualCluster } from './options.js';

const UNTIL = 16;

/** Returns how often the hard cases came up. */
export async function checkClusters(seed, numRuns) {
  const seen = { rollbacks: 0, memoHits: 0, antiMessages: 0, relocations: 0, exceptions: 0, loops: 0 };
  const property = async (description, shared, options, halves, steps) => {
    // What a weak reference points at is kept until the event loop turns.
    await setImmediate();
    const model = build(fitted(description, shared, options));
    const drive = (simulation) => {
      simulation.run({ until: halves / 2 });
      for (let step = 0; step < steps && simulation.time < UNTIL; step++) simulation.step();
      return simulation.run({ until: simulation.time + UNTIL - halves / 2 });
    };
    const expected = outcomeOf(() => drive(new Simulation(model, shared)));
    let report;
    expect(outcomeOf(() => (report = drive(new VirtualCluster(model, { ...options, ...shared }))))).toEqual(expected);
    if (report === undefined) seen[expected.message.startsWith('Zero-time') ? 'loops' : 'exceptions']++;
    seen.relocations += report?.parallel.relocations ?? 0;
    for (const worker of report?.parallel.perWorker ?? []) {
      for (const name of ['rollbacks', 'memoHits', 'antiMessages']) seen[name] += worker[name];
    }
  };
  const inputs = [unrulyNetwork, meaning, virtualCluster, fc.nat(2 * UNTIL), fc.nat(3)];
  await fc.assert(fc.asyncProperty(...inputs, property), { seed, numRuns, endOnFailure: true });
  return seen;
}

/** On real threads. `adapt` may change the options that were drawn. */
export async function checkThreads(seed, numRuns, adapt = (options) => options) {
  const property = async (description, shared, drawn) => {
    const options = adapt(drawn);
    const params = fitted(description, shared, options);
    const expected = outcomeOf(() => new Simulation(build(params), shared).run({ until: UNTIL }));
    const simulation = await ParallelSimulation.start(fixture('random-network.ts'), { ...options, ...shared, params });
    const [{ value, reason }] = await Promise.allSettled([simulation.run({ until: UNTIL })]);
    await simulation.close();
    expect(outcomeOf(() => value ?? rethrow(reason))).toEqual(expected);
  };
  await fc.assert(fc.asyncProperty(unrulyNetwork, meaning, threads, property), { seed, numRuns, endOnFailure: true });
}

function rethrow(error) {
  throw error;
}

const action = fc.oneof(
  fc.record({ run: fc.nat(8) }),
  fc.record({ step: fc.nat(3) }),
  fc.record({ inject: fc.nat(99), delay: fc.nat(4) }),
  fc.record({ change: fc.nat(99), reschedule: fc.boolean() }),
  fc.record({ stopAtOneIn: fc.integer({ min: 3, max: 40 }) }),
  fc.record({ scheduler: fc.constantFrom(...SCHEDULERS) }),
  fc.record({ restore: fc.constant(true) }),
);

/** Under random uses of the controls, every engine must give the reports and the trace of one core. */
export async function checkControls(seed, numRuns) {
  const seen = { stops: 0, failures: 0 };
  const property = async (description, shared, onCluster, onOneCore, actions) => {
    await setImmediate();
    const model = build(fitted(description, shared, onCluster, onOneCore));
    const playOn = (Engine, setup, restores) =>
      play((options) => new Engine(model, { ...setup, ...shared, ...options }), actions, restores);
    const expected = playOn(Simulation, {}, false);
    expect(playOn(VirtualCluster, onCluster, true)).toEqual(expected);
    expect(playOn(Simulation, onOneCore, true)).toEqual(expected);
    seen.stops += +expected.includes('condition');
    seen.failures += +('message' in expected.at(-1));
  };
  const inputs = [unrulyNetwork, meaning, virtualCluster, oneCore, fc.array(action, { minLength: 4, maxLength: 10 })];
  await fc.assert(fc.asyncProperty(...inputs, property), { seed, numRuns, endOnFailure: true });
  return seen;
}

function atomicsOf(simulation, path = '') {
  const { isAtomic, components } = simulation.structureOf(path);
  return isAtomic
    ? [path]
    : components.flatMap((name) => atomicsOf(simulation, path === '' ? name : `${path}.${name}`));
}

/** All that a user sees. Only with `restores` does it go through checkpoints. */
function play(start, actions, restores) {
  const [seen, observed] = [[], []];
  const begin = (options) => {
    const begun = start({ ...options, tracers: [tracer('jsonl', (line) => seen.push(line))] });
    begun.observe('', { inputs: ['a'], outputs: ['a', 'b'] }, (observation) => observed.push(observation));
    return begun;
  };
  let simulation = begin({});
  const paths = atomicsOf(simulation);
  const perform = (each) => {
    const path = paths[(each.inject ?? each.change) % paths.length];
    if ('step' in each) for (let step = 0; step < each.step; step++) seen.push(simulation.step());
    else if ('inject' in each)
      simulation.inject(each.inject % 2 === 0 ? '' : (path ?? ''), 'a', each.inject, simulation.time + each.delay / 2);
    else if ('change' in each && path !== undefined)
      simulation.setState(path, { delay: each.change % 3 }, { reschedule: each.reschedule });
    else if ('scheduler' in each) simulation.configure({ scheduler: each.scheduler });
    else if ('restore' in each && restores) simulation = begin({ restore: simulation.save() });
    const stopWhen = 'stopAtOneIn' in each ? { '': ({ hash }) => hash % each.stopAtOneIn === 0 } : undefined;
    const report = simulation.run({ until: simulation.time + (stopWhen ? 6 : (each.run ?? 0) / 2), stopWhen });
    seen.push(report.stopped);
    return report;
  };
  for (const each of actions) {
    const outcome = outcomeOf(() => perform(each));
    seen.push(observed.splice(0), outcome);
    if ('message' in seen.at(-1)) break;
  }
  return seen;
}
