import { expect, test } from 'vitest';
import { atomic, coupled, field, KEEP_SCHEDULE, port, Simulation } from 'warpdevs';
import { VirtualCluster } from 'warpdevs/parallel';
import devstone from '../../../dist/src/benchmarks/devstone.js';
import phold, { params } from '../../../dist/src/benchmarks/phold.js';
import { outcomeOf, pipe, resultOf, scripted } from '../../support/index.js';

const formalism = 'classic';
const Once = atomic({
  name: 'Once',
  state: { due: true },
  timeAdvance: (s) => (s.due ? 1 : Infinity),
  internal: (s) => void (s.due = false),
});
const crowd = (names, select) =>
  coupled('Crowd', {}, (root) => {
    for (const name of names) root.add(name, Once);
    if (select !== undefined) root.select(select);
  });

function orderOf(model) {
  const order = [];
  new Simulation(model, {
    formalism,
    tracers: [{ event: ({ kind, path }) => kind === 'internal' && order.push(path) }],
  }).run();
  return order.join(' ');
}

test('without select, the order of adding decides', () => {
  expect(orderOf(crowd(['c', 'a', 'b']))).toBe('c a b');
});

test('select is asked afresh at each level, with the imminent names in order of adding, and only for ties', () => {
  const asked = [];
  const last = (names) => (asked.push(names.join('')), names.at(-1));
  const model = coupled('Root', {}, (root) => {
    root.add('x', crowd(['a', 'b'], last));
    root.add('y', crowd(['c', 'd']));
    root.select(last);
  });
  expect([orderOf(model), asked]).toEqual(['y.c y.d x.b x.a', ['xy', 'xy', 'ab']]);
});

test('a model that loses gets its input as an external transition, and fires afterwards if it keeps its schedule', () => {
  const Loser = atomic({
    name: 'Loser',
    inputs: { in: port() },
    state: { log: field.value(() => []) },
    timeAdvance: () => 2,
    internal: (s) => void s.log.push('fired'),
    external: (s, _, elapsed) => (s.log.push(elapsed), KEEP_SCHEDULE),
  });
  const simulation = new Simulation(pipe(scripted([[2, 'x']]), Loser), { formalism });
  expect(simulation.run({ until: 2 }).transitions).toEqual({ internal: 2, external: 1, confluent: 0 });
  expect(simulation.stateOf('sink').log).toEqual([2, 'fired']);
});

test('a wrong answer of select is named, on workers too', () => {
  const model = coupled('Root', {}, (root) =>
    root.add(
      'inner',
      crowd(['a', 'b'], () => 'z'),
    ),
  );
  const expected = outcomeOf(() => new Simulation(model, { formalism }).run());
  expect(expected.message).toBe(
    'Model "inner" failed in select at time 1: it returned "z", not one of the imminent "a", "b"',
  );
  expect(outcomeOf(() => new VirtualCluster(model, { formalism }).run())).toEqual(expected);
});

test('a DEVStone with 40,000 models that are imminent at once finishes', () => {
  const { transitions } = new Simulation(devstone({ type: 'LI', width: 200, depth: 200 }), { formalism }).run();
  expect(transitions.internal).toBe(199 * 199 + 2);
});

test('optimistic workers really run ahead of each other', () => {
  const model = phold({ ...params, nodes: 64 });
  const report = new VirtualCluster(model, { formalism, workers: 3 }).run({ until: 40 });
  expect(resultOf(report)).toEqual(resultOf(new Simulation(model, { formalism }).run({ until: 40 })));
  expect(report.parallel.rollbacks).toBeGreaterThan(0);
  expect(report.parallel.perWorker[0].gvtRounds).toBeLessThan(report.transitions.internal / 4);
});
