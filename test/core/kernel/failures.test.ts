import { describe, expect, test } from 'vitest';
import { atomic, coupled, field, ModelError, port, Simulation } from 'warpdevs';
import { pipe, recorder, scripted, thrownBy } from '../../support/index.js';

function failureOf(functions, inputTime = 1) {
  const Faulty = atomic({
    name: 'Faulty',
    params: { rate: 1 },
    inputs: { in: port() },
    outputs: { count: port.number() },
    state: { level: 0, count: field.int32(), flag: false, phase: field.oneOf('idle', 'busy'), rng: field.random() },
    timeAdvance: () => 2,
    ...functions,
  });
  const Room = coupled('Room', { inputs: { in: port() } }, (room) =>
    room.connect(room.in.in, room.add('faulty', Faulty).in.in),
  );
  return thrownBy(() => new Simulation(pipe(scripted([[inputTime, 'x']]), Room)).run({ until: 5 }));
}

test.each([
  ['init', 0, 1],
  ['timeAdvance', 0, 1],
  ['external', 1, 1],
  ['output', 2, 1],
  ['internal', 2, 1],
  ['confluent', 2, 2],
  ['internal', 2, 2],
  ['external', 2, 2],
])(
  "an error in %s names the model, the function and the time %d, and keeps the user's stack",
  (name, time, inputTime) => {
    const cause = [];
    function usersOwnHelper() {
      cause.push(new RangeError('boom'));
      throw cause[0];
    }
    const error = failureOf({ [name]: () => usersOwnHelper() }, inputTime);
    expect(error).toBeInstanceOf(ModelError);
    expect(error).toMatchObject({ path: 'sink.faulty', function: name, time, cause: cause[0] });
    expect(error.message).toBe(`Model "sink.faulty" failed in ${name} at time ${time}: boom`);
    expect(error.stack).toContain('usersOwnHelper');
  },
);

test.each([-1, -1e-6, NaN, undefined, null, '1', 1n, -Infinity])('the time advance %s is an error', (advance) => {
  const { message } = failureOf({ timeAdvance: (s) => (s.time === 2 ? advance : 2) });
  expect(message).toMatch(/"sink.faulty" failed in timeAdvance at time 2: it returned .*must be a number >= 0/);
});

test.each([
  [{ internal: (s) => s.levle }, 'no field or parameter "levle". Did you mean "level"?'],
  [{ internal: (s) => (s.levle = 1) }, 'no field or parameter "levle"'],
  [{ internal: (s) => (s.rate = 2) }, '"rate" is read-only'],
  [{ internal: (s) => (s.level = '3') }, 'the field "level" takes a number'],
  [{ internal: (s) => (s.count = 2 ** 31) }, 'takes a 32-bit whole number, not 2147483648'],
  [{ internal: (s) => (s.count = 0.5) }, 'takes a 32-bit whole number, not 0.5'],
  [{ internal: (s) => (s.flag = 1) }, 'takes a boolean, not 1'],
  [{ internal: (s) => (s.phase = 'bussy') }, 'cannot be "bussy". Did you mean "busy"?'],
  [{ internal: (s) => s.rng.exponential(-1) }, 'exponential(-1) needs a mean >= 0'],
  [{ output: (_s, out) => out.cuont(1) }, 'no output "cuont". Did you mean "count"?'],
  [{ output: (_s, out) => out.count('1') }, 'the output "count" takes a number, not "1"'],
  [{ external: (_s, inputs) => inputs.in[0] }, 'no member of a bag "0". The choices are "length", "at(index)"'],
  [{ state: { label: '' }, internal: (s) => (s.label = 5) }, 'takes a string, not 5'],
  [{ timeAdvance: (s) => (s.time === 0 ? 2 : -1e-9) }, 'it returned -1e-9'],
  [{ external: (_s, inputs) => inputs.inn }, 'no input "inn"'],
])('a slip that types would catch is named at run time: %#', (functions, message) => {
  expect(failureOf(functions).message).toContain(message);
});

test('a failing transfer function and a wrong message name both ends', () => {
  const run = (sink, transfer) => () => new Simulation(pipe(scripted([[3, 'text']]), sink, transfer)).run();
  expect(run(recorder(), (message) => message.a.b)).toThrow(
    /"source" failed in output at time 3: sending to sink.in.in: Cannot read/,
  );
  expect(run(recorder(port.number()))).toThrow('sending to sink.in.in: the port takes numbers, not "text"');
});

test('a run that failed refuses to continue, but can be inspected', () => {
  const Once = atomic({
    name: 'Once',
    state: { count: 0 },
    timeAdvance: () => 1,
    internal: (s) => void (++s.count === 2 && s.missing),
  });
  const simulation = new Simulation(Once);
  expect(() => simulation.run()).toThrow('at time 2');
  expect(() => simulation.run({ until: 9 })).toThrow(/has failed and cannot continue.*at time 2/);
  expect(() => simulation.step()).toThrow('cannot continue');
  expect(simulation.stateOf('Once')).toEqual({ count: 2 });
});

test('of two transitions that fail in one step, that of the earlier model is reported', () => {
  const Bad = atomic({
    name: 'Bad',
    inputs: { in: port() },
    outputs: { out: port() },
    params: { delay: Infinity },
    timeAdvance: (s) => s.delay,
    output: (_s, out) => out.out(1),
    internal: (s) => s.missing,
    external: (s) => s.missing,
  });
  const model = coupled('Root', {}, (root) => {
    const receiver = root.add('receiver', Bad);
    root.connect(root.add('sender', Bad, { delay: 1 }).out.out, receiver.in.in);
  });
  expect(thrownBy(() => new Simulation(model).run())).toMatchObject({ path: 'receiver', function: 'external' });
});

describe('zero time', () => {
  const Player = atomic({
    name: 'Player',
    params: { serves: false, rallies: Infinity },
    inputs: { in: port.number() },
    outputs: { out: port.number() },
    state: { delay: Infinity, hits: 0 },
    init: (s) => void (s.serves && (s.delay = 4)),
    timeAdvance: (s) => s.delay,
    output: (_s, out) => out.out(0),
    internal: (s) => void (s.delay = Infinity),
    external: (s) => void (++s.hits < s.rallies && (s.delay = 0)),
  });
  const game = (rallies) =>
    coupled('Game', {}, (root) => {
      root.add('bystander', scripted([[4], [9]]));
      const ping = root.add('ping', Player, { serves: true, rallies });
      const pong = root.add('pong', Player, { rallies });
      root.connect(ping.out.out, pong.in.in);
      root.connect(pong.out.out, ping.in.in);
    });

  test('a loop is named with its time and just its members', () => {
    const error = thrownBy(() => new Simulation(game(Infinity)).run());
    expect(error.message).toMatch(/^Zero-time loop at time 4: .* Still active: "ping", "pong"\. .*zeroTimeLimit/);
    expect(error.time).toBe(4);
  });

  test('the limit is the number of steps that one instant may have', () => {
    expect(new Simulation(game(50), { zeroTimeLimit: 99 }).run().time).toBe(9);
    expect(() => new Simulation(game(50), { zeroTimeLimit: 98 }).run()).toThrow('after 98 steps');
    expect(new Simulation(game(200_000), { zeroTimeLimit: Infinity }).run().time).toBe(9);
  });

  test('a loop that multiplies its messages is named before memory runs out', () => {
    const Doubler = atomic({
      name: 'Doubler',
      inputs: { in: port.number() },
      outputs: { out: port.number() },
      state: { count: 1 },
      timeAdvance: () => 0,
      output(s, out) {
        for (let sent = 0; sent < 2 * s.count; sent++) out.out(0);
      },
      external: (s, inputs) => void (s.count = inputs.in.length),
    });
    const model = coupled('Pair', {}, (root) => {
      const [first, second] = ['a', 'b'].map((name) => root.add(name, Doubler));
      root.connect(first.out.out, second.in.in);
      root.connect(second.out.out, first.in.in);
    });
    expect(() => new Simulation(model).run()).toThrow(
      /failed in output at time 0: there are too many messages in one step/,
    );
  });

  test('a chain through 150,000 models is no loop', () => {
    const chain = coupled('Chain', {}, (root) => {
      let last = root.add('first', Player, { serves: true });
      for (let index = 0; index < 150_000; index++)
        root.connect(last.out.out, (last = root.add(`p${index}`, Player)).in.in);
    });
    expect(new Simulation(chain).run()).toMatchObject({ time: 4, messages: 150_000 });
  });
});
