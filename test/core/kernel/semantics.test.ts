import { describe, expect, test } from 'vitest';
import { atomic, coupled, field, KEEP_SCHEDULE, port, Simulation } from 'warpdevs';
import { pipe, recorder, resultOf, SCHEDULERS, scripted } from '../../support/index.js';

const log = field.value(() => []);

function ticker(period, message = period) {
  return atomic({
    name: 'Ticker',
    outputs: { out: port() },
    state: { log },
    timeAdvance: () => period,
    output: (_s, out) => out.out(message),
    internal: (s) => void s.log.push(s.time),
  });
}

function logOf(model, until, options, path = 'sink') {
  const simulation = new Simulation(model, options);
  simulation.run({ until });
  return simulation.stateOf(path).log;
}

function fanIn(sources, sink = recorder()) {
  return coupled('FanIn', {}, (root) => {
    const { in: target } = root.add('sink', sink).in;
    const parts = sources.map((source, index) => root.add(`source${index}`, source));
    for (const part of parts.toReversed()) root.connect(part.out.out, target);
  });
}

test('input at the very time of an event: output from the old state, internal, then external with elapsed 0', () => {
  const calls = [];
  const Both = atomic({
    name: 'Both',
    inputs: { in: port() },
    state: { version: 0 },
    timeAdvance: (s) => (s.version === 0 ? 5 : Infinity),
    output: (s) => void calls.push(['output', s.version]),
    internal: (s) => void calls.push(['internal', s.version++]),
    external: (s, inputs, elapsed) => void calls.push(['external', s.version, elapsed, ...inputs.in]),
  });
  const report = new Simulation(pipe(scripted([[5, 'x']]), Both)).run();
  expect(calls).toEqual([
    ['output', 0],
    ['internal', 0],
    ['external', 1, 0, 'x'],
  ]);
  expect(report).toMatchObject({ time: 5, transitions: { internal: 1, external: 0, confluent: 1 }, messages: 1 });
});

describe('a watchdog of 10', () => {
  const watchdog = (functions) =>
    atomic({
      name: 'Watchdog',
      inputs: { in: port() },
      state: { log },
      timeAdvance: () => 10,
      internal: (s) => void s.log.push(s.time),
      ...functions,
    });

  test.each([
    ['fires at 14 if input at 4 restarts it', { external: () => undefined }, 4, [14]],
    ['fires at 10 if it keeps its schedule', { external: () => KEEP_SCHEDULE }, 4, [10, 20]],
    ['ignores input if it has no external transition', {}, 4, [10, 20]],
    ['has nothing to keep in the default confluent transition', { external: () => KEEP_SCHEDULE }, 10, [10, 20]],
    ['has nothing to keep in its own confluent transition', { confluent: () => KEEP_SCHEDULE }, 10, [20]],
  ])('%s', (_, functions, time, expected) => {
    expect(logOf(pipe(scripted([[time, 'x']]), watchdog(functions)), 20)).toEqual(expected);
  });
});

test.each([
  ['a third parameter', (s, _inputs, elapsed) => void s.log.push(elapsed)],
  ['a default value', (s, _inputs, elapsed = -1) => void s.log.push(elapsed)],
  ['a rest parameter', (s, ...rest) => void s.log.push(rest[1])],
  ['arguments', new Function('s', 's.log.push(arguments[2])')],
  ['a bound function', ((...all) => void all[0].log.push(all[2])).bind(null)],
])('elapsed counts from the last transition of any kind, when read through %s', (_, external) => {
  const Sink = atomic({
    name: 'Sink',
    inputs: { in: port() },
    state: { log },
    timeAdvance: (s) => (s.time === 0 ? 1 : Infinity),
    external,
  });
  expect(
    logOf(
      pipe(
        scripted([
          [3, 'x'],
          [7.5, 'y'],
        ]),
        Sink,
      ),
    ),
  ).toEqual([2, 4.5]);
});

test('a nested source that sends once is not heard again when others tick', () => {
  const Nest = coupled('Nest', { outputs: { out: port() } }, (nest) => {
    nest.connect(nest.add('once', scripted([[1, 'x']])).out.out, nest.out.out);
  });
  expect(logOf(fanIn([Nest, scripted([[2], [3]])]))).toEqual([[1, 'x']]);
});

test.each(SCHEDULERS)('a bag is ordered by sender, then by sending, under %s', (scheduler) => {
  const sources = [scripted([[0.5], [1, 'a', 'b']]), scripted([[1, 'c']]), scripted([[0.25], [1, 'd', 'e']])];
  expect(logOf(fanIn(sources), 1, { scheduler })).toEqual([[1, 'a', 'b', 'c', 'd', 'e']]);
});

test('messages sent at one time share a bag', () => {
  expect(
    logOf(
      pipe(
        scripted([
          [1, 'a'],
          [2, 'b', 'c'],
        ]),
        recorder(),
      ),
    ),
  ).toEqual([
    [1, 'a'],
    [2, 'b', 'c'],
  ]);
});

test.each([port(), port.number()])('a bag grows, reads like an array, and can be walked twice at once', (kind) => {
  const many = Array.from({ length: 20_000 }, (_, index) => index);
  const Sink = atomic({
    name: 'Sink',
    inputs: { in: kind, other: kind },
    state: { log },
    external(s, { in: bag, other }) {
      const pairs = [];
      if (bag.length < 3) for (const first of bag) for (const second of bag) pairs.push([first, second]);
      s.log.push([[...bag], bag.at(0), bag.at(-1), bag.at(bag.length), other.at(0), other.length, pairs.length]);
    },
  });
  expect(
    logOf(
      pipe(
        scripted(
          [
            [1, 7],
            [2, ...many],
            [3, 8, 9],
          ],
          kind,
        ),
        Sink,
      ),
    ),
  ).toEqual([
    [[7], 7, 7, undefined, undefined, 0, 1],
    [many, 0, 19_999, undefined, undefined, 0, 0],
    [[8, 9], 8, 9, undefined, undefined, 0, 4],
  ]);
});

test('large bags at one input after another do not add up to the limit of a step', () => {
  const [sinks, burst] = [80, 140_000];
  const Burster = atomic({
    name: 'Burster',
    outputs: { link: port.array(port.number(), sinks) },
    timeAdvance: (s) => (s.time < sinks / 2 ? 1 : Infinity),
    output(s, out) {
      for (let sent = 0; sent < 2 * burst; sent++) out.link[2 * s.time - 2 + (sent % 2)](sent >> 1);
    },
  });
  const Sink = atomic({
    name: 'Sink',
    inputs: { in: port.number() },
    state: { inOrder: 0 },
    external(s, inputs) {
      for (const number of inputs.in) if (number === s.inOrder) s.inOrder++;
    },
  });
  const simulation = new Simulation(
    coupled('Root', {}, (root) => {
      root
        .add('burster', Burster)
        .out.link.forEach((link, index) => root.connect(link, root.add(`s${index}`, Sink).in.in));
    }),
  );
  simulation.run();
  expect([...simulation.statesOf(Sink)]).toEqual(Array(sinks).fill({ inOrder: burst }));
});

test('until is inclusive, and a continued run equals an unbroken one', () => {
  const model = pipe(ticker(3), recorder());
  const simulation = new Simulation(model);
  expect(simulation.run({ until: 10 }).time).toBe(10);
  expect(simulation.stateOf('source').log).toEqual([3, 6, 9]);
  simulation.run({ until: 12 });
  expect(simulation.stateOf('source').log).toEqual([3, 6, 9, 12]);
  expect(resultOf(simulation.run({ until: 20 }))).toEqual(resultOf(new Simulation(model).run({ until: 20 })));
});

test('stepping, running to a time and running to the end give the same trace', () => {
  const model = fanIn([
    scripted([
      [1, 'a'],
      [1, 'b'],
      [4, 'c'],
    ]),
    scripted([
      [1, 'd'],
      [2, 'e'],
    ]),
  ]);
  const stepped = new Simulation(model);
  const times = [];
  while (stepped.step()) times.push(stepped.time);
  expect(times).toEqual([1, 1, 2, 4]);
  expect(stepped.stateOf('sink').log).toEqual([
    [1, 'a', 'd'],
    [1, 'b'],
    [2, 'e'],
    [4, 'c'],
  ]);
  expect(logOf(model, 4)).toEqual(stepped.stateOf('sink').log);
  expect(logOf(model)).toEqual(stepped.stateOf('sink').log);
});

describe('resolution', () => {
  const model = fanIn([ticker(0.1), ticker(0.3)]);

  test('without it, periods 0.1 and 0.3 miss each other', () => {
    expect(logOf(model, 0.35).slice(2)).toEqual([
      [0.3, 0.3],
      [0.1 + 0.1 + 0.1, 0.1],
    ]);
  });

  test.each([1e-6, 1e-9, 0.1, 0.05])('at %d they meet, at the time that is written 0.3', (resolution) => {
    expect(logOf(model, 0.3, { resolution }).slice(2)).toEqual([[0.3, 0.1, 0.3]]);
  });

  test('it does not drift, and forgives an end time that is off by rounding', () => {
    expect(logOf(model, 0.1 + 0.7, { resolution: 1e-6 }).at(-1)).toEqual([0.8, 0.1]);
    expect(logOf(pipe(ticker(0.7), recorder()), 7000, { resolution: 0.7 }).at(-1)).toEqual([7000, 0.7]);
  });
});

test('a time advance that is negative by rounding counts as 0', () => {
  const Late = atomic({
    name: 'Late',
    state: { log },
    timeAdvance: (s) => [0.3 - (0.1 + 0.2), 1][s.log.length] ?? Infinity,
    internal: (s) => void s.log.push(s.time),
  });
  expect(logOf(Late, Infinity, {}, 'Late')).toEqual([0, 1]);
});

test.each(SCHEDULERS)('passive and empty models return at once under %s', (scheduler) => {
  for (const model of [recorder(), coupled('Empty', {}, () => undefined)]) {
    const simulation = new Simulation(model, { scheduler });
    expect(simulation.run()).toMatchObject({ time: 0, messages: 0 });
    expect(simulation.run({ until: 7 }).time).toBe(7);
  }
});

test('a hierarchy 10,000 deep is built, routed through, seeded and named', () => {
  const ports = { inputs: { in: port.number() }, outputs: { out: port.number() } };
  let model = atomic({
    name: 'Echo',
    ...ports,
    state: { heard: 0, rng: field.random(), path: '' },
    timeAdvance: (s) => (s.heard > 0 ? 1 : Infinity),
    output: (s, out) => out.out(s.heard),
    internal: (s) => void (s.heard = -1),
    external: (s, inputs) => void (s.heard = inputs.in.at(0)),
  });
  for (let depth = 0; depth < 10_000; depth++) {
    const inner = model;
    model = coupled('Shell', ports, (shell) => {
      const part = shell.add('x', inner);
      shell.connect(shell.in.in, part.in.in, (value) => value + 1);
      shell.connect(part.out.out, shell.out.out);
    });
  }
  const simulation = new Simulation(
    coupled('Root', {}, (root) => {
      const deep = root.add('x', model);
      root.connect(root.add('source', scripted([[1, 0]])).out.out, deep.in.in);
      root.connect(deep.out.out, root.add('sink', recorder()).in.in);
    }),
  );
  simulation.run();
  expect(simulation.stateOf('sink').log).toEqual([[2, 10_000]]);
  expect(simulation.stateOf(Array(10_001).fill('x').join('.')).heard).toBe(-1);
});

test('a definition that is added many times gives separate models, each with its own path', () => {
  const Leaf = atomic({ name: 'Leaf', state: { where: '' }, init: (s) => void (s.where = s.path) });
  const Empty = coupled('Empty', {}, () => undefined);
  const Pair = coupled('Pair', {}, (pair) => [
    pair.add('none', Empty),
    pair.add('a', Leaf),
    pair.add('b', Leaf),
    pair.add('nil', Empty),
  ]);
  const simulation = new Simulation(
    coupled('Root', {}, (root) => [root.add('x', Pair), root.add('y', Pair), root.add('a', Leaf)]),
  );
  expect([...simulation.statesOf(Leaf)].map(({ where }) => where)).toEqual(['x.a', 'x.b', 'y.a', 'y.b', 'a']);
  expect(simulation.stateOf('y.b', Leaf)).toEqual({ where: 'y.b' });
});

test('port arrays may differ in size between instances, beside fixed ones and plain ports', () => {
  const Hub = atomic({
    name: 'Hub',
    params: { links: 0, spares: 1 },
    inputs: { spare: port.array(port.number(), 'spares'), link: port.array(port.number(), 'links'), in: port() },
    outputs: { link: port.array(port.number(), 'links'), pair: port.array(port(), 2) },
    state: { log, done: false },
    timeAdvance: (s) => (s.done ? Infinity : 1),
    output(s, out) {
      out.link.forEach((send, index) => send(10 * s.links + index));
      out.pair[1](s.path);
    },
    internal: (s) => void (s.done = true),
    external: (s, inputs) =>
      void s.log.push(
        inputs.link.map((bag) => [...bag]),
        inputs.spare.length,
        [...inputs.in],
      ),
  });
  const Wrapped = coupled('Wrapped', { inputs: { pair: port.array(port.number(), 2) } }, (wrapped) => {
    wrapped.connect(wrapped.in.pair[1], wrapped.add('hub', Hub, { links: 1 }).in.link[0]);
  });
  const simulation = new Simulation(
    coupled('Root', {}, (root) => {
      const two = root.add('two', Hub, { links: 2, spares: 0 });
      const three = root.add('three', Hub, { links: 3, spares: 4 });
      root.connect(two.out.link[1], three.in.link[2]);
      root.connect(three.out.link[2], two.in.link[0]);
      root.connect(two.out.pair[1], three.in.in);
      root.connect(three.out.link[1], root.add('wrapped', Wrapped).in.pair[1]);
    }),
  );
  simulation.run();
  expect(simulation.stateOf('two').log).toEqual([[[32], []], 0, []]);
  expect(simulation.stateOf('three').log).toEqual([[[], [], [21]], 4, ['two']]);
  expect(simulation.stateOf('wrapped.hub').log).toEqual([[[31]], 1, []]);
});
