// Random atomic diagrams, and what the manual says they mean, written as an interpreter.
import fc from 'fast-check';
import { atomic, coupled, field, KEEP_SCHEDULE, port } from 'warpdevs';
import { scriptOf, Tally } from 'warpdevs/library';
import { diagram, link, part, ports, script, variables } from '../support.js';

const PORTS = ['a', 'b'];
const TIMES = { '1': () => 1, '2': () => 2, '3': () => 3, Infinity: () => Infinity, '1 + n % 2': (s) => 1 + (s.n % 2) };
const GUARDS = { '': () => true, 'n % 2 === 0': (s) => s.n % 2 === 0, 'n % 3 > 0': (s) => s.n % 3 > 0 };
const ACTIONS = { '': (s) => s.n, 'n++': (s) => s.n + 1, 'n = (3 * n + 1) % 101': (s) => (3 * s.n + 1) % 101 };
const FOR_BAGS = {
  guards: { ...GUARDS, 'inputs.a.length > inputs.b.length': (s, { inputs }) => inputs.a.length > inputs.b.length },
  actions: {
    ...ACTIONS,
    'n += 7 * elapsed': (s, { elapsed }) => s.n + 7 * elapsed,
    'for (const each of inputs.b) n += each': (s, { inputs }) => [...inputs.b].reduce((sum, each) => sum + each, s.n),
  },
};
const FOR_MESSAGES = {
  guards: {
    ...FOR_BAGS.guards,
    'message > 2': (s, { message }) => message > 2,
    'elapsed > 0': (s, { elapsed }) => elapsed > 0,
  },
  actions: { ...FOR_BAGS.actions, 'const twice = 2 * message; n += twice': (s, { message }) => s.n + 2 * message },
};

const keyOf = (table) => fc.constantFrom(...Object.keys(table));
const events = fc
  .array(fc.tuple(fc.integer({ min: 0, max: 20 }), fc.integer({ min: 1, max: 4 })), { minLength: 8, maxLength: 25 })
  .map((list) => list.toSorted(([one], [other]) => one - other));

export const randomCase = fc.array(keyOf(TIMES), { minLength: 1, maxLength: 3 }).chain((times) => {
  const phase = fc.constantFrom(...times.map((_, index) => `p${index}`));
  const arrow = (kind, { guards, actions }, more) =>
    fc.record({
      kind: fc.constant(kind),
      from: phase,
      to: phase,
      guard: keyOf(guards),
      action: keyOf(actions),
      ...more,
    });
  const keepSchedule = fc.boolean();
  const internal = arrow('internal', { guards: GUARDS, actions: ACTIONS }, { output: fc.constantFrom('', 'out.y(n)') });
  const onPort = arrow('external', FOR_MESSAGES, { port: fc.constantFrom(...PORTS), keepSchedule });
  const arrows = fc.oneof(
    internal,
    internal,
    onPort,
    onPort,
    onPort,
    arrow('external', FOR_BAGS, { keepSchedule }),
    arrow('confluent', FOR_BAGS),
  );
  const isPassive = (id) => times[id[1]] === 'Infinity';
  const isLegal = ({ keepSchedule, from, to }) => !keepSchedule || isPassive(from) === isPassive(to);
  return fc.record({
    times: fc.constant(times),
    arrows: fc.array(arrows.filter(isLegal), { maxLength: 10, size: 'max' }),
    a: events,
    b: events,
  });
});

export function drawn({ times, arrows, a, b }) {
  const subject = diagram('atomic', {
    inputs: ports({ a: 'number', b: 'number' }),
    outputs: ports({ y: 'number' }),
    transitions: arrows,
    variables: variables(['n', 'number', '0']),
    phases: times.map((timeAdvance, index) => ({ id: `p${index}`, name: `p${index}`, timeAdvance })),
  });
  const top = diagram('coupled', {
    components: [
      script('a', 'number', JSON.stringify(a)),
      script('b', 'number', JSON.stringify(b)),
      part('x', 'subject'),
      part('sum', 'Tally'),
    ],
    couplings: [link('a.message', 'x.a'), link('b.message', 'x.b'), link('x.y', 'sum.value')],
  });
  return { top, subject };
}

export function interpreted({ times, arrows, a, b }) {
  const find = (s, kind, portName, given) =>
    arrows.find(
      (each) =>
        each.kind === kind &&
        each.from === s.phase &&
        each.port === portName &&
        FOR_MESSAGES.guards[each.guard](s, given),
    );
  const take = (s, arrow, given) => {
    if (arrow !== undefined) {
      s.n = FOR_MESSAGES.actions[arrow.action](s, given);
      s.phase = arrow.to;
    }
    return arrow;
  };
  const internal = (s) => void take(s, find(s, 'internal'));
  const external = (s, inputs, elapsed) => {
    const taken = [take(s, find(s, 'external', undefined, { inputs, elapsed }), { inputs, elapsed })].filter(Boolean);
    for (const name of taken.length > 0 ? [] : PORTS) {
      for (const message of inputs[name]) {
        const given = { inputs, message, elapsed: taken.length > 0 ? 0 : elapsed };
        taken.push(...[take(s, find(s, 'external', name, given), given)].filter(Boolean));
      }
    }
    return taken.every((arrow) => arrow.keepSchedule) ? KEEP_SCHEDULE : undefined;
  };
  const Subject = atomic({
    name: 'Model',
    inputs: { a: port.number(), b: port.number() },
    outputs: { y: port.number() },
    internal,
    external,
    state: { phase: field.oneOf(...times.map((_, index) => `p${index}`)), n: 0 },
    timeAdvance: (s) => TIMES[times[s.phase[1]]](s),
    output: (s, out) => void (find(s, 'internal')?.output && out.y(s.n)),
    confluent(s, inputs, elapsed) {
      if (take(s, find(s, 'confluent', undefined, { inputs, elapsed }), { inputs, elapsed })) return;
      internal(s);
      external(s, inputs, 0);
    },
  });
  return coupled('Model', {}, (top) => {
    const sources = Object.entries({ a, b }).map(([name, list]) => top.add(name, scriptOf(), { events: list }));
    const subject = top.add('x', Subject);
    for (const source of sources) top.connect(source.out.message, subject.in[source.name]);
    top.connect(subject.out.y, top.add('sum', Tally).in.value);
  });
}
