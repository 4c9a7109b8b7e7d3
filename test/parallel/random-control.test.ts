// Random networks under random uses of the facade. Every engine must give the reports and the trace of one core.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Simulation, tracer } from 'warpdevs';
import { VirtualCluster } from 'warpdevs/parallel';
import build from '../fixtures/random-network.js';
import { FULL, outcomeOf, SCHEDULERS } from '../support/index.js';
import { cluster, unrulyNetwork } from '../support/networks.js';

const RUNS = FULL ? 5000 : 120;

const RESTLESS = { everySeconds: 0, saved: () => [], write() {}, warn: expect.unreachable };

const action = fc.oneof(
  fc.record({ run: fc.nat(8) }),
  fc.record({ step: fc.nat(3) }),
  fc.record({ inject: fc.nat(99), delay: fc.nat(4) }),
  fc.record({ change: fc.nat(99), reschedule: fc.boolean() }),
  fc.record({ stopAtOneIn: fc.integer({ min: 3, max: 40 }) }),
  fc.record({ scheduler: fc.constantFrom(...SCHEDULERS) }),
  fc.record({ restore: fc.constant(true) }),
);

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

test.each(['parallel', 'classic'])(
  '%s DEVS does the same on any cluster, checked, and through checkpoints',
  { timeout: 3_600_000 },
  (formalism) => {
    let [stops, failures] = [0, 0];
    fc.assert(
      fc.property(
        unrulyNetwork,
        cluster,
        fc.array(action, { minLength: 4, maxLength: 10 }),
        (description, setup, actions) => {
          const model = build(description);
          const common = { formalism, zeroTimeLimit: 150 };
          const expected = play((options) => new Simulation(model, { ...common, ...options }), actions, false);
          // Checkpoints make the workers pause in the middle of their speculation.
          const checkpoints = setup.ringBytes === 64 ? RESTLESS : undefined;
          expect(
            play(
              (options) => new VirtualCluster(model, { ...common, ...setup, checkpoints, ...options }),
              actions,
              true,
            ),
          ).toEqual(expected);
          const checked = { checkRollback: setup.memoize, checkScheduler: true, scheduler: setup.scheduler[0] };
          expect(
            play((options) => new Simulation(model, { ...common, ...checked, ...options }), actions, true),
          ).toEqual(expected);
          stops += +expected.includes('condition');
          failures += +('message' in expected.at(-1));
        },
      ),
      { seed: 5, numRuns: RUNS, endOnFailure: true },
    );
    expect(Math.min(stops, failures)).toBeGreaterThan(RUNS / 20);
  },
);
