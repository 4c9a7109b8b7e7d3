import { describe, expect, test, vi } from 'vitest';
import { atomic, coupled, field, KEEP_SCHEDULE, port, Simulation } from 'warpdevs';
import { VirtualCluster } from 'warpdevs/parallel';
import { pipe, scripted } from '../../support/index.js';

const kind = (functions) =>
  atomic({
    name: 'Kind',
    params: { gap: 1 },
    inputs: { in: port() },
    outputs: { done: port() },
    state: { n: 0, queue: field.value(() => [{ n: 7 }, { n: 8 }, { n: 9 }]), last: field.value(() => null) },
    timeAdvance: () => 1,
    ...functions,
  });

function warningsOf(model, Engine = Simulation) {
  const warnings = [];
  new Engine(model, { onWarning: (text) => warnings.push(text) }).run({ until: 3 });
  return warnings;
}

const fed = (functions) =>
  pipe(
    scripted([
      [0.5, 1],
      [2, 1],
    ]),
    kind(functions),
  );
const next = (s) => ({ n: s.n + 1 });

describe('a returned value that was meant to count', () => {
  test.each([
    ['internal', (s) => ({ n: s.n + 1 })],
    ['internal', (s) => ({ ...s, queue: s.queue.slice(1) })],
    ['internal', (s) => next(s)],
    ['internal', (s) => s.n + 1],
    ['internal', ({ n }) => (n > 1 ? 'idle' : Math.max(n, 1))],
    ['init', () => ({ n: 1 })],
    ['external', (s, inputs) => ({ n: s.n + inputs.in.length })],
    [
      'confluent',
      function (s) {
        const state = { n: s.n };
        state.n++;
        return state;
      },
    ],
    ['output', () => ({ done: [1] })],
    ['output', (s) => String(s.n)],
    ['output', (s, out) => ({ [out.done]: [s.n] })],
    [
      'internal',
      (s) => {
        const next = s.n + 1;
        return next;
      },
    ],
    ['internal', (s) => ({ n: 1, queue: s.queue, last: null, extra: 1 })],
    ['output', (s, out) => new Map([['done', [typeof out]]])],
  ])('from %s gets a warning: %#', (name, given) => {
    expect(warningsOf(fed({ [name]: given }))).toEqual([
      expect.stringMatching(`^Model "sink" at time .*: what its ${name} returns is ignored.* s\\.n = .* out\\.done\\(`),
    ]);
  });

  test.each([
    ['internal', (s) => s.queue.shift()],
    ['internal', (s) => s.n++],
    ['internal', (s) => (s.last = { n: s.n + 1 })],
    ['internal', (s) => Object.assign(s, next(s))],
    ['internal', (s) => s.queue.sort()],
    ['internal', () => null],
    ['external', () => KEEP_SCHEDULE],
    ['external', (s, inputs) => s.queue.push(...inputs.in)],
    ['output', (s, out) => s.n > 0 && out.done(1)],
    ['output', (s) => [].push(s.time)],
    ['output', () => ({})],
    ['internal', (s) => ({ n: s.n++ })],
    ['output', (s, { done }) => s.queue.map(done)],
  ])('is not seen in a %s that is right: %#', (name, given) => {
    expect(warningsOf(fed({ [name]: given }))).toEqual([]);
  });

  test('a promise gets a warning too', () => {
    expect(warningsOf(fed({ internal: () => Promise.resolve() }))).toEqual([expect.stringContaining('a promise')]);
  });

  test.each([Simulation, VirtualCluster])(
    'there is one warning for all models of a kind, on any engine: %#',
    (Engine) => {
      const Kind = kind({ internal: next, output: () => ({ done: [1] }) });
      const model = coupled('Many', {}, (root) => ['a', 'b', 'c', 'd'].forEach((name) => root.add(name, Kind)));
      expect(warningsOf(model, Engine)).toHaveLength(1);
    },
  );

  test('without onWarning, it goes to the console', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    new Simulation(kind({ internal: next })).run({ until: 3 });
    const { calls } = warn.mock;
    warn.mockRestore();
    expect(calls).toEqual([[expect.stringMatching(/^warning: Model "Kind" at time 1/)]]);
  });
});

test('a value from outside that its copy does not keep whole gets a warning', () => {
  const warnings = [];
  const simulation = new Simulation(kind({}), { onWarning: (text) => warnings.push(text) });
  const value = Object.defineProperty({}, 'total', { get: () => 1, enumerable: true });
  simulation.setState('Kind', { last: value });
  expect(warnings).toEqual([expect.stringMatching(/^The value for "Kind" has the accessor "total"/)]);
  expect(simulation.stateOf('Kind').last).toEqual({ total: 1 });
});
