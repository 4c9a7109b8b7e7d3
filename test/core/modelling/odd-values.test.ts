// One rule on every path: a value is kept whole, or else an error or a warning names its field or its port.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { atomic, field, Simulation } from 'warpdevs';
import { VirtualCluster } from 'warpdevs/parallel';
import { CONTAINERS, holding, nested, ODD_STATES, ODD_VALUES, sending } from '../../fixtures/odd-values.js';

const UNTIL = 10;
const APART = { allocator: 'blocks', historyLimit: 1, ringBytes: 4096 };
const containers = fc.array(fc.constantFrom(...Object.keys(CONTAINERS)), { maxLength: 3 });

function finish(simulation) {
  const { parallel } = simulation.run({ until: UNTIL });
  if (parallel?.warning !== undefined) throw new Error(parallel.warning);
  return simulation.stateOf('holder').total;
}

function withRollbacks(model, options) {
  const cluster = new VirtualCluster(model, { ...APART, ...options });
  expect(cluster.run({ until: UNTIL }).parallel.rollbacks).toBeGreaterThan(0);
  return finish(cluster);
}

const STATE_PATHS = {
  rollback: withRollbacks,
  memoization: (model, options) => withRollbacks(model, { ...options, memoize: true }),
  'msgpack saving': (model, options) => withRollbacks(model, { ...options, stateSaving: 'msgpack' }),
  // On one worker nothing is rolled back, so the move alone is tried.
  relocation: (model, options) =>
    finish(
      new VirtualCluster(model, {
        ...APART,
        ...options,
        stateSaving: 'assign',
        allocator: [{ path: '', worker: 0 }],
        relocator: [{ time: 4, path: '', worker: 1 }],
      }),
    ),
  checkpoint(model, options) {
    const first = new Simulation(model, options);
    first.run({ until: 4 });
    return finish(new Simulation(model, { ...options, restore: first.save() }));
  },
};

const MESSAGE_PATHS = {
  'deep copy': (model, options) => finish(new Simulation(model, options)),
  'msgpack copy': (model, options) => finish(new Simulation(model, { ...options, copy: 'msgpack' })),
  workers: (model, options) => finish(new VirtualCluster(model, { ...options, ...APART })),
  'workers without copies': (model, options) =>
    finish(new VirtualCluster(model, { ...options, ...APART, copy: 'none' })),
};

/** Whether a path keeps the value `whole`, gives a `warning` or is `refused`. Any other outcome fails the test. */
function verdictOf(path, model) {
  const expected = finish(new Simulation(model, { copy: 'none' }));
  const warnings = [];
  let total;
  try {
    total = path(model, { onWarning: (text) => warnings.push(text) });
  } catch (error) {
    if (warnings.length === 0) expect(error.message).toMatch(/field "odd"|holder\.in\.odd/);
    if (warnings.length === 0) return 'refused';
  }
  if (warnings.length === 0) expect(total).toBe(expected);
  for (const warning of warnings) expect(warning).toMatch(/^Model "\w+" at time .*"odd"/);
  return warnings.length === 0 ? 'whole' : 'warning';
}

const verdictsOf = (paths, model) =>
  Object.fromEntries(Object.entries(paths).map(([name, path]) => [name, verdictOf(path, model)]));

test.each(Object.keys(ODD_STATES))('%s in a state is kept whole or named, wherever it lies', (name) => {
  const alone = verdictsOf(STATE_PATHS, holding(nested(name, [])));
  expect(alone.memoization).toBe(alone.rollback);
  expect(alone.relocation).toBe(alone.checkpoint);
  expect(alone.checkpoint).not.toBe('warning');
  fc.assert(
    fc.property(containers, (around) => {
      const verdicts = verdictsOf(STATE_PATHS, holding(nested(name, ['record', ...around])));
      expect(verdicts).toEqual({ ...alone, 'msgpack saving': alone.checkpoint });
    }),
    { seed: name.length, numRuns: 2 },
  );
});

test.each(Object.keys(ODD_VALUES))('%s in a message is kept whole or named, alike on any workers', (name) => {
  fc.assert(
    fc.property(containers, (around) => {
      const { 'deep copy': deep, ...encoded } = verdictsOf(MESSAGE_PATHS, sending(nested(name, around)));
      expect(new Set(Object.values(encoded)).size).toBe(1);
      // Only msgpack needs to know a prototype by its name.
      if (name !== 'an inherited property') expect(deep).toBe(encoded.workers);
    }),
    { seed: name.length, numRuns: 2 },
  );
});

test.each([
  ['two views of one buffer', 'whole', 'whole', 'whole'],
  ['a buffer and its view', 'whole', 'whole', 'whole'],
  ['an accessor of a class', 'whole', 'whole', 'whole'],
  ['a hidden property', 'whole', 'whole', 'warning'],
  ['a getter', 'whole', 'refused', 'warning'],
  ['a function without variables', 'whole', 'refused', 'refused'],
  ['a closure behind a helper', 'warning', 'refused', 'refused'],
  ['a closure', 'refused', 'refused', 'refused'],
])('the manual is right about %s', (name, rollback, checkpoint, message) => {
  const value = nested(name, []);
  expect(verdictsOf(STATE_PATHS, holding(value))).toMatchObject({ rollback, checkpoint });
  expect(verdictOf(MESSAGE_PATHS['deep copy'], sending(value))).toBe(message);
});

test('a small view of a large buffer takes only its own items along', () => {
  const pool = new Float64Array(100_000);
  const model = holding({ create: () => [pool.subarray(0, 2), pool.subarray(2, 4)], use: () => 1 });
  expect(new Simulation(model).save().length).toBeLessThan(4000);
});

test('a stored checkpoint brings back views, hidden properties and frozen objects', () => {
  const totals = [];
  const Stored = atomic({
    name: 'Stored',
    state: { values: field.value(() => []) },
    timeAdvance: () => 1,
    internal({ values: [views, hidden, frozen] }) {
      totals.push(++views.row[0], views.all[3], hidden.n, Object.keys(hidden), Object.isFrozen(frozen));
    },
  });
  const restore = readFileSync(new URL('../../data/checkpoint-1-values.msgpack', import.meta.url));
  new Simulation(Stored, { restore, onWarning() {} }).step();
  expect(totals).toEqual([8, 8, 5, [], true]);
});
