import { describe, expect, test, vi } from 'vitest';
import { atomic, field, KEEP_SCHEDULE, port, Simulation } from 'warpdevs';
import { VirtualCluster } from 'warpdevs/parallel';
import { samples } from '../../fixtures/samples.js';
import { pipe, scripted, thrownBy } from '../../support/index.js';

/** Its many early events let the other worker run ahead of its one message. */
const straggler = scripted([...Array.from({ length: 500 }, (_, index) => [index / 200]), [2.5, 'late']]);

const ticker = (state, internal, more = {}) =>
  atomic({
    name: 'Ticker',
    inputs: { in: port() },
    state,
    timeAdvance: () => 1,
    internal,
    external: () => KEEP_SCHEDULE,
    ...more,
  });

function runBoth(kind, options) {
  const model = pipe(straggler, kind);
  const report = new VirtualCluster(model, options).run({ until: 10 });
  expect(report.parallel.rollbacks).toBeGreaterThan(0);
  return { ...report.parallel, isRight: report.digest === new Simulation(model).run({ until: 10 }).digest };
}

describe('saving', () => {
  const CHANGES = {
    replaced: (s) => void (s.data = { counts: [s.data.counts[0] + 1] }),
    'changed at the top': (s) => void (s.data.counts = [s.data.counts[0] + 1]),
    'changed deep inside': (s) => void s.data.counts[0]++,
  };
  const data = (options) => ({ data: field.value(() => ({ counts: [0] }), options) });

  test.each([
    ['assign', [true, false, false]],
    ['shallow', [true, true, false]],
    ['deep', [true, true, true]],
    ['msgpack', [true, true, true]],
    [({ counts }) => ({ counts: [...counts] }), [true, true, true]],
  ])('%s is sound for as much as it copies, for the run or for one field', (choice, sound) => {
    const verdicts = (fieldOptions, options) =>
      Object.values(CHANGES).map((change) => runBoth(ticker(data(fieldOptions), change), options).isRight);
    expect(verdicts({}, { stateSaving: choice })).toEqual(sound);
    expect(verdicts({ copy: choice }, { stateSaving: 'assign' })).toEqual(sound);
  });

  test.each(['deep', 'msgpack'])('%s brings back every sort of value', (stateSaving) => {
    const spoil = (s) => {
      for (const value of s.all) {
        if (value instanceof Map) value.set(s.all.length + value.size, 0);
        else if (value instanceof Date) value.setTime(value.getTime() + 1);
        else if (value instanceof Float64Array) value[0]++;
        else if (Array.isArray(value)) value.push(0);
        else if (value?.tags !== undefined) value.tags.add(value.tags.size);
        else if (value?.first !== undefined) value.first.n += value.second.n;
      }
    };
    expect(runBoth(ticker({ all: field.value(samples) }, spoil), { stateSaving }).isRight).toBe(true);
  });

  test('the default keeps the identity of objects, within the state and outside it', () => {
    const IDLE = Object.freeze({ name: 'idle' });
    const state = { mode: field.value(() => IDLE), list: field.value(() => []), alias: field.value(() => []), same: 0 };
    const count = (s) => void [s.list.push(0), (s.same += +(s.mode === IDLE) + s.alias.length)];
    expect(runBoth(ticker(state, count, { init: (s) => void (s.alias = s.list) })).isRight).toBe(true);
  });

  test('a value that cannot be saved is named', () => {
    const kind = ticker({ cache: field.value(() => new WeakMap()) }, () => {});
    expect(thrownBy(() => new VirtualCluster(pipe(straggler, kind)).run({ until: 3 })).message).toMatch(
      /^Model "sink" at time 1: cannot save the field "cache": it holds an instance of WeakMap/,
    );
  });
});

describe('memoization', () => {
  const grow = (s) => void s.list.push(s.time);
  const list = (options) => ({ list: field.value(() => [], options) });

  test('it saves the calls of transitions that meet the same state again', () => {
    const callsWith = (memoize) => {
      const internal = vi.fn(grow);
      const { memoHits } = new VirtualCluster(pipe(straggler, ticker(list(), internal)), { memoize }).run({
        until: 10,
      }).parallel;
      return [internal.mock.calls.length, memoHits];
    };
    expect([callsWith(false), callsWith(true)]).toEqual([
      [18, 0],
      [10, 8],
    ]);
  });

  test('it reuses no result after the straggler has changed the state', () => {
    const kind = ticker(list(), grow, { external: (s) => (s.list.push('input'), KEEP_SCHEDULE) });
    expect(runBoth(kind, { memoize: true })).toMatchObject({ isRight: true, memoHits: 0 });
  });

  test("a field's equals decides", () => {
    expect(runBoth(ticker(list({ equals: () => false }), grow), { memoize: true }).memoHits).toBe(0);
    const equals = (first, second) => first.length === second.length;
    expect(runBoth(ticker(list({ equals }), grow), { memoize: true })).toMatchObject({ isRight: true, memoHits: 8 });
  });
});

describe('the rollback check', () => {
  let counter = 0;
  const push = (s) => void s.data.items.push(s.time);
  const data = (options) => ({ data: field.value(() => ({ items: [] }), options) });

  test.each([
    ['Math.random', ticker({ x: 0 }, (s) => void (s.x = Math.random())), 'the field "x" came out differently'],
    ['a closure variable', ticker({ x: 0, y: 0 }, (s) => void (s.y = counter++)), 'the field "y" came out differently'],
    ['a random delay', ticker({}, () => {}, { timeAdvance: () => 1 + Math.random() }), 'its time advance came out'],
    ['a copy that shares', ticker(data({ copy: (value) => ({ ...value }) }), push), '"data" was not the same after'],
    ['a copy that loses', ticker(data({ copy: () => ({ items: [] }) }), push), '"data" was not the same after'],
    ['an equals that is blind', ticker(data({ equals: () => true }), push), 'returns true for two values that differ'],
    ['an equals by identity', ticker(data({ equals: Object.is }), push), 'not return true for a value and its copy'],
  ])('names %s', (_, kind, message) => {
    const error = thrownBy(() => new Simulation(pipe(scripted([]), kind), { checkRollback: true }).run({ until: 9 }));
    expect(error).toMatchObject({ path: 'sink', message: expect.stringContaining(message) });
  });

  test('names an output that differs', () => {
    const source = atomic({
      name: 'Source',
      outputs: { out: port() },
      timeAdvance: () => 1,
      output: (_, out) => out.out({ id: counter++ }),
    });
    const simulation = new Simulation(pipe(source, ticker({}, undefined)), { checkRollback: true });
    expect(() => simulation.run({ until: 2 })).toThrow('Model "source" at time 1: its output to sink.in.in came out');
  });
});
