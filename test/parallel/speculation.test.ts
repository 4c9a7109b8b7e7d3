import { describe, expect, test, vi } from 'vitest';
import { atomic, coupled, field, KEEP_SCHEDULE, port, Simulation } from 'warpdevs';
import { VirtualCluster } from 'warpdevs/parallel';
import { default as phold, params as pholdDefaults } from '../../dist/src/benchmarks/phold.js';
import { outcomeOf, pipe, resultOf, scripted, SMALL_HISTORY, thrownBy } from '../support/index.js';

const SEEDS = Array.from({ length: 12 }, (_, seed) => seed);
const smallPhold = phold({ ...pholdDefaults, nodes: 64 });

/** Goes off at time 5, unless a message comes first. */
function bomb(goOff) {
  return atomic({
    name: 'Bomb',
    inputs: { in: port() },
    state: { armed: true, delay: 5 },
    timeAdvance: (s) => (s.armed ? s.delay : Infinity),
    internal: goOff,
    external: (s) => void (s.armed = false),
  });
}

/** Has much to do before it sends at `time`, so that the other worker runs ahead. */
const dawdler = (time) =>
  scripted([...Array.from({ length: 500 }, (_, index) => [(time * index) / 500]), [time, 'defuse']]);

describe.each([
  [
    'an exception',
    () => {
      throw new Error('bang');
    },
  ],
  ['a zero-time loop', (s) => void (s.delay = 0)],
  ['a wrong time advance', (s) => void (s.delay = -1)],
])('%s', (_, mishap) => {
  const options = { zeroTimeLimit: 40 };

  test('in work that is rolled back never surfaces', () => {
    const goOff = vi.fn(mishap);
    const model = pipe(dawdler(4), bomb(goOff));
    const expected = resultOf(new Simulation(model, options).run());
    expect(goOff).not.toHaveBeenCalled();
    for (const clusterSeed of SEEDS) {
      expect(resultOf(new VirtualCluster(model, { ...options, ...SMALL_HISTORY, clusterSeed }).run())).toEqual(
        expected,
      );
    }
    expect(goOff).toHaveBeenCalled();
  });

  test('in committed work reads as on one core', () => {
    const model = pipe(dawdler(6), bomb(mishap));
    const expected = outcomeOf(() => new Simulation(model, options).run());
    expect(expected).toMatchObject({ path: 'sink', time: 5 });
    for (const clusterSeed of SEEDS) {
      expect(outcomeOf(() => new VirtualCluster(model, { ...options, ...SMALL_HISTORY, clusterSeed }).run())).toEqual(
        expected,
      );
    }
  });
});

test('only committed work prints, in the order of one core', () => {
  const Talker = atomic({
    name: 'Talker',
    inputs: { in: port.number() },
    outputs: { out: port.number() },
    state: { gap: 1, rng: field.random() },
    timeAdvance: (s) => s.gap,
    output: (s, out) => out.out(process.stdout.write(`${s.path} sends at ${s.time}\n`) ? 1 : 0),
    internal: (s) => void (s.gap = s.rng.integer(1, 3)),
    external: (s) => void process.stdout.write(`${s.path} hears at ${s.time}\n`),
  });
  const model = coupled('Ring', {}, (root) => {
    const all = Array.from({ length: 6 }, (_, index) => root.add(`t${index}`, Talker));
    all.forEach((from, index) => [1, 3].forEach((step) => root.connect(from.out.out, all[(index + step) % 6].in.in)));
  });
  const printedBy = (simulation) => {
    const write = vi.spyOn(process.stdout, 'write').mockImplementation(() => true);
    const { parallel } = simulation.run({ until: 60 });
    const lines = write.mock.calls.map(([text]) => text);
    write.mockRestore();
    return { lines, parallel };
  };
  const { lines, parallel } = printedBy(new VirtualCluster(model, { workers: 3, memoize: true }));
  expect(lines).toEqual(printedBy(new Simulation(model)).lines);
  expect(lines.length).toBeGreaterThan(100);
  expect(parallel.rollbacks).toBeGreaterThan(0);
});

test('the same seed gives the same rollbacks, and another seed others', () => {
  const [first, again, other] = [1, 1, 2].map(
    (clusterSeed) => new VirtualCluster(smallPhold, { workers: 4, clusterSeed }).run({ until: 30 }).parallel,
  );
  expect(again).toEqual(first);
  expect(other).not.toEqual(first);
});

test('the report adds up', () => {
  const { transitions, parallel } = new VirtualCluster(smallPhold, { workers: 3 }).run({ until: 30 });
  const sum = (key) => parallel.perWorker.reduce((total, worker) => total + worker[key], 0);
  expect(sum('committed')).toBe(transitions.internal + transitions.external);
  expect(parallel.efficiency).toBe(sum('committed') / sum('executed'));
  expect(parallel.efficiency).toBeLessThan(1);
  for (const key of ['rollbacks', 'remoteMessages', 'antiMessages', 'gvtRounds']) expect(sum(key)).toBeGreaterThan(0);
});

test('history stays under its limit, where it would otherwise grow', () => {
  const Hoarder = atomic({
    name: 'Hoarder',
    inputs: { in: port() },
    state: { data: field.value(() => new Float64Array(1000)) },
    timeAdvance: () => 0.01,
    internal: (s) => void s.data[0]++,
    external: () => KEEP_SCHEDULE,
  });
  const peakWith = (historyLimit) =>
    new VirtualCluster(pipe(dawdler(9), Hoarder), { historyLimit }).run({ until: 10 }).parallel.perWorker[1]
      .peakHistoryBytes;
  expect(peakWith(undefined)).toBeGreaterThan(1e6);
  expect(peakWith(0.2)).toBeLessThan(0.11e6);
});

test('a rollback that repeats an output does not take it back', () => {
  const Ticker = atomic({
    name: 'Ticker',
    inputs: { in: port() },
    outputs: { out: port.number() },
    timeAdvance: () => 1,
    output: (s, out) => out.out(s.time),
    external: () => KEEP_SCHEDULE,
  });
  const Sink = atomic({ name: 'Sink', inputs: { in: port.number() } });
  const model = coupled('Line', {}, (root) => {
    const [source, ticker] = [root.add('source', dawdler(4.5)), root.add('ticker', Ticker)];
    root.connect(source.out.out, ticker.in.in);
    root.connect(ticker.out.out, root.add('sink', Sink).in.in);
  });
  const [, ticker] = new VirtualCluster(model, { workers: 3 }).run({ until: 20 }).parallel.perWorker;
  expect(ticker).toMatchObject({ rollbacks: 1, remoteMessages: 20, antiMessages: 0 });
});

test('output that changes with every repeat is named, rather than undone for ever', () => {
  let calls = 0;
  const Fickle = atomic({
    name: 'Fickle',
    inputs: { in: port.number() },
    outputs: { out: port.number() },
    timeAdvance: () => 1,
    output: (_, out) => out.out(calls++),
  });
  const model = coupled('Pair', {}, (root) => {
    const [first, second] = [root.add('a', Fickle), root.add('b', Fickle)];
    root.connect(first.out.out, second.in.in);
    root.connect(second.out.out, first.in.in);
  });
  expect(thrownBy(() => new VirtualCluster(model).run({ until: 50 })).message).toMatch(
    /^Model "[ab]" at time \d+: its output is different each time.*--check-rollback/,
  );
});
