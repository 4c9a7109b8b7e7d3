import { expect, test } from 'vitest';
import { atomic, coupled, field, port, Simulation } from 'warpdevs';

const ports = { inputs: { in: port() }, outputs: { out: port() } };
const Relay = atomic({ name: 'Relay', params: { rate: 1 }, ...ports });

function building(act) {
  let stranger;
  const Inner = coupled('Inner', ports, (inner) => void (stranger = inner.add('deep', Relay)));
  return () => coupled('Top', ports, (top) => act({ top, a: top.add('a', Relay), b: top.add('b', Inner), stranger }));
}

test.each([
  [
    ({ top, a, b }) => top.connect(a.in.in, b.in.in),
    "cannot connect a.in.in to b.in.in: a coupling starts at a component's output",
  ],
  [
    ({ top, a, b }) => top.connect(a.out.out, b.out.out),
    "cannot connect a.out.out to b.out.out: a coupling ends at a component's input",
  ],
  [({ top, a }) => top.connect(top.out.out, a.in.in), 'cannot connect Top.out.out to a.in.in'],
  [({ top, a }) => top.connect(a.out.out, top.in.in), 'cannot connect a.out.out to Top.in.in'],
  [
    ({ top, a, stranger }) => top.connect(a.out.out, stranger.in.in),
    'a.out.out to deep.in.in: deep.in.in belongs in "Inner"',
  ],
  [
    ({ top, a, stranger }) => top.connect(stranger.out.out, a.in.in),
    'deep.out.out belongs in "Inner", and couplings cannot cross levels',
  ],
  [({ top, a }) => top.connect(a.out.out, a.in.in), 'a.out.out to a.in.in: a model cannot be coupled to itself'],
  [({ top, b }) => top.connect(b.out.out, b.in.in), 'b.out.out to b.in.in: a model cannot be coupled to itself'],
  [({ top }) => top.connect(top.in.in, top.out.out), 'Top.in.in to Top.out.out: an input cannot pass straight'],
  [({ top, a, b }) => [1, 2].map(() => top.connect(a.out.out, b.in.in)), 'a.out.out is connected to b.in.in twice'],
  [({ top, a, b }) => top.connect(a.out.out, b.in.in, 3), 'the transfer must be a function, not 3'],
  [({ top, a, b }) => top.connect(a, b.in.in), 'connect() takes two ports'],
  [({ a }) => a.out.otu, '"a" has no output "otu". Did you mean "out"?'],
  [({ top }) => top.add('a', Relay), 'Coupled "Top": two components are named "a"'],
  [({ top }) => top.add('x.y', Relay), 'has no dot, not "x.y"'],
  [({ top }) => top.add('x', {}), 'add() takes a name and an atomic or coupled model'],
  [
    ({ top }) => top.add('x', Relay, { rat: 2 }),
    'cannot add "x": "Relay" has no parameter "rat". Did you mean "rate"?',
  ],
  [({ top }) => top.add('x', Relay, { rate: '2' }), 'the parameter "rate" must be a number, like its default, not "2"'],
  [async () => undefined, 'must not be async'],
])('a mistake in a coupled model is refused as it is made: %#', (act, message) => {
  expect(building(act)).toThrow(message);
});

test('in a dense graph, every new coupling is accepted and every repeat refused', () => {
  coupled('Dense', {}, (root) => {
    const parts = Array.from({ length: 30 }, (_, index) => root.add(`r${index}`, Relay));
    const pairs = parts.flatMap((from) => parts.filter((to) => to !== from).map((to) => [from.out.out, to.in.in]));
    for (const [from, to] of pairs) root.connect(from, to);
    for (const [from, to] of pairs) expect(() => root.connect(from, to)).toThrow('twice');
  });
});

test('a builder is closed once its function has returned', () => {
  let kept;
  coupled('Done', {}, (builder) => void (kept = builder));
  expect(() => kept.add('late', Relay)).toThrow('cannot be changed after');
});

test.each([
  [() => atomic({}), 'takes an object with a name'],
  [() => atomic({ name: 'A', timeAdvnace: () => 1 }), 'no option "timeAdvnace". Did you mean "timeAdvance"?'],
  [() => atomic({ name: 'A', state: { queue: [] } }), 'the field "queue" is an array. Wrap'],
  [() => atomic({ name: 'A', params: { x: 1 }, state: { x: 0 } }), '"x" is both a parameter and a field'],
  [() => atomic({ name: 'A', inputs: { in: port } }), 'the input "in" must be port()'],
  [() => atomic({ name: 'A', inputs: { in: port.array(port(), 'n') } }), 'sized by "n"'],
  [() => atomic({ name: 'A', internal: async () => undefined }), 'internal must be a plain function'],
  [() => field.value([]), 'takes a function'],
  [() => field.int32(0.5), 'not 0.5'],
  [() => field.oneOf('a', 'a'), 'different strings'],
  [() => port({ copy: 'depe' }), 'Did you mean "deep"?'],
  [() => port.array(port(), -1), 'not -1'],
])('a mistake in a definition is refused: %#', (act, message) => {
  expect(act).toThrow(message);
});

test('models past the limits are refused before they are expanded', () => {
  const doubled = (times, start, build) =>
    Array.from({ length: times }).reduce((inner) => coupled('Double', ports, (outer) => build(outer, inner)), start);
  expect(() => doubled(60, Relay, (outer, inner) => [outer.add('a', inner), outer.add('b', inner)])).toThrow(
    '16000000 components',
  );

  const wide = { inputs: { in: port.array(port(), 2) } };
  let paths = atomic({ name: 'Sink', ...wide });
  for (let level = 0; level < 40; level++) {
    const inner = paths;
    paths = coupled('Paths', wide, (outer) => {
      const part = outer.add('x', inner);
      for (const from of outer.in.in) for (const to of part.in.in) outer.connect(from, to);
    });
  }
  const model = coupled('Root', {}, (root) =>
    root.connect(root.add('a', Relay).out.out, root.add('b', paths).in.in[0]),
  );
  expect(() => new Simulation(model)).toThrow('1099511627776 routes');
});

test('each instance has the parameters that it was given, even from one reused object', () => {
  const Probe = atomic({
    name: 'Probe',
    params: { size: 1, on: true, label: 'x', list: [0] },
    state: { seen: field.value(() => null) },
    init: (s) => void (s.seen = [s.size, s.on, s.label, s.list]),
  });
  const simulation = new Simulation(
    coupled('Root', {}, (root) => {
      const given = { size: 2, on: false };
      root.add('a', Probe, given);
      given.size = 3;
      root.add('b', Probe, given);
      root.add('c', Probe, { size: undefined, label: 'y', list: [1, 2] });
    }),
  );
  expect([...simulation.statesOf(Probe)].map(({ seen }) => seen)).toEqual([
    [2, false, 'x', [0]],
    [3, false, 'x', [0]],
    [1, true, 'y', [1, 2]],
  ]);
});

test.each([
  '"); throw 1; ("',
  "'`${x}`\\",
  '\n\u2028*/',
  '__proto__',
  'constructor',
  'row',
  '$column0',
  '$$clock',
  '0',
  'time',
  'then',
])('the name %j stays text', (name) => {
  const Odd = atomic({
    name,
    params: { [`${name}!`]: 5 },
    inputs: { [name]: port.number() },
    outputs: { [name]: port.number() },
    state: { [name]: 1, choice: field.oneOf('plain', name), done: false },
    timeAdvance: (s) => (s.done ? Infinity : 1),
    output: (s, out) => out[name](s[name] + s[`${name}!`]),
    internal: (s) => void (s.done = true),
    external(s, inputs) {
      s[name] = inputs[name].at(0);
      s.choice = name;
    },
  });
  const simulation = new Simulation(
    coupled(name, {}, (root) => root.connect(root.add('a', Odd).out[name], root.add(name, Odd).in[name])),
  );
  simulation.run();
  expect(Object.fromEntries(Object.entries(simulation.stateOf(name)))).toEqual({ [name]: 6, choice: name, done: true });
});

test('a field can have 256 choices', () => {
  const names = Array.from({ length: 256 }, (_, index) => `n${index}`);
  const Many = atomic({
    name: 'Many',
    state: { choice: field.oneOf(...names) },
    init: (s) => void (s.choice = `${s.choice[0]}255`),
  });
  expect(new Simulation(Many).stateOf('')).toEqual({ choice: 'n255' });
});
