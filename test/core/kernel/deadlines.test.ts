import { expect, test } from 'vitest';
import { atomic, field, port, Simulation } from 'warpdevs';
import { VirtualCluster } from 'warpdevs/parallel';
import { thrownBy } from '../../support/index.js';

const Timers = atomic({
  name: 'Timers',
  inputs: { in: port.number() },
  state: { short: 1 / 3, long: 2 / 3, log: field.value(() => []) },
  nextEventTime: (s) => Math.min(s.short, s.long),
  internal(s) {
    for (const [timer, period] of [
      ['short', 1 / 3],
      ['long', 2 / 3],
    ]) {
      if (!s.isDue(s[timer])) continue;
      s.log.push([timer, s.time]);
      s[timer] += period;
    }
  },
  external() {},
});

const logOf = (options, until) => {
  const simulation = new Simulation(Timers, options);
  simulation.inject('Timers', 'in', 0, 0.1);
  simulation.run({ until });
  return simulation.stateOf('Timers').log;
};

test('an event is at the very time that nextEventTime gives, whatever input came between', () => {
  expect(logOf({}, 1)).toEqual([
    ['short', 1 / 3],
    ['short', 2 / 3],
    ['long', 2 / 3],
    ['short', 1],
  ]);
  // Adding the difference to the clock would miss it.
  expect(0.2 + (0.9 - 0.2)).not.toBe(0.9);
  const Once = atomic({
    name: 'Once',
    inputs: { in: port.number() },
    state: { due: 0.9 },
    nextEventTime: (s) => s.due,
    internal: (s) => void (s.due = Infinity),
    external() {},
  });
  expect(new Simulation(Once, { interrupts: [{ time: 0.2, path: '', input: 'in', value: 0 }] }).run().time).toBe(0.9);
});

test('under a resolution, a deadline is due at its point of the grid, whichever way it is rounded', () => {
  expect(logOf({ resolution: 0.01 }, 1)).toEqual([
    ['short', 0.33],
    ['short', 0.67],
    ['long', 0.67],
    ['short', 1],
  ]);
});

test.each([
  [() => -1, 'it returned -1, but must return a time no earlier than the clock'],
  [() => 1, 'Zero-time loop at time 1'],
  [() => NaN, 'it returned NaN'],
  [() => '3', 'it returned "3"'],
  [(s) => (s.time === 0 ? 2 : 1), 'Model "Late" failed in nextEventTime at time 2: it returned 1'],
  [(s) => +s.isDue(undefined), 'isDue() takes a time, not undefined'],
])('a wrong time is named: %#', (nextEventTime, message) => {
  expect(() => new Simulation(atomic({ name: 'Late', nextEventTime }), { zeroTimeLimit: 9 }).run()).toThrow(message);
});

test('a model cannot have both ways of scheduling, and may have a field named isDue', () => {
  expect(() => atomic({ name: 'Both', timeAdvance: () => 1, nextEventTime: () => 1 })).toThrow('only one of them');
  const Own = atomic({ name: 'Own', state: { isDue: true }, timeAdvance: (s) => (s.isDue ? 1 : 2) });
  expect(new Simulation(Own).run({ until: 2 }).transitions.internal).toBe(2);
});

const due = (schedule) =>
  atomic({ name: 'A', state: { due: 1 / 3 }, ...schedule, internal: (s) => void (s.due <= s.time && s.due++) });

test.each([
  [due({ timeAdvance: (s) => s.due - s.time }), 1e-6, /"A" asks for an event 3.33e-7 after .* s\.isDue\(deadline\)/],
  [due({ nextEventTime: (s) => s.due }), 1e-6, /the resolution of 0.000001 rounds to the clock itself/],
  [due({ timeAdvance: (s) => (s.time === 0 ? 1e17 : 1) }), undefined, /"A" asks for an event 1 after .* too little/],
])('a loop that comes from rounding says so, on any engine: %#', (model, resolution, cause) => {
  const [message, onCluster] = [Simulation, VirtualCluster].map(
    (Engine) => thrownBy(() => new Engine(model, { resolution, zeroTimeLimit: 99 }).run()).message,
  );
  expect(message).toMatch(cause);
  expect(message).not.toContain('zeroTimeLimit');
  expect(onCluster).toBe(message);
});

test('a model that is rescheduled between two points of the grid is not due in the past', () => {
  const simulation = new Simulation(atomic({ name: 'A', state: { gap: 9 }, timeAdvance: (s) => s.gap }), {
    resolution: 1,
  });
  simulation.run({ until: 2.25 });
  simulation.setState('A', { gap: 0 }, { reschedule: true });
  simulation.step();
  expect(simulation.time).toBe(3);
});
