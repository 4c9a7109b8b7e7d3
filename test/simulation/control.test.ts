import { describe, expect, test } from 'vitest';
import { atomic, coupled, field, port, Simulation } from 'warpdevs';
import works, { params } from '../fixtures/works.js';
import { fakeClock } from '../support/clock.js';
import { pipe, recorder, resultOf, scripted } from '../support/index.js';

const Watchdog = atomic({
  name: 'Watchdog',
  inputs: { kick: port.number() },
  state: { period: 10, elapsed: field.value(() => []), fired: field.value(() => []) },
  timeAdvance: (s) => s.period,
  internal: (s) => void s.fired.push(s.time),
  external: (s, _, elapsed) => void s.elapsed.push(elapsed),
});

describe('injection', () => {
  test('with the next event at 10, one at 3 has elapsed 3, and one into the past is an error', () => {
    const simulation = new Simulation(Watchdog);
    simulation.run({ until: 3 });
    simulation.inject('Watchdog', 'kick', 1);
    expect(() => simulation.inject('', 'kick', 1, 2)).toThrow('no earlier than the clock, 3, not 2');
    simulation.run({ until: 14 });
    expect(simulation.stateOf('')).toMatchObject({ elapsed: [3], fired: [13] });
  });

  test('those of one time share a bag, after the messages of models, and are copied at once', () => {
    const simulation = new Simulation(pipe(scripted([[2, 'own']]), recorder()));
    const list = ['b'];
    for (const [time, value] of [
      [2, list],
      [1, 'a'],
      [2, 'c'],
    ])
      simulation.inject('sink', 'in', value, time);
    list.push('too late');
    expect(simulation.run().messages).toBe(4);
    expect(simulation.stateOf('sink').log).toEqual([
      [1, 'a'],
      [2, 'own', ['b'], 'c'],
    ]);
  });

  test('a resolution snaps it forwards rather than into the past', () => {
    const simulation = new Simulation(recorder(), { resolution: 0.1 });
    simulation.run({ until: 0.33 });
    simulation.inject('', 'in', 'x');
    simulation.run();
    expect(simulation.stateOf('').log).toEqual([[0.4, 'x']]);
  });

  test.each([
    [['', 'kik', 1], 'Did you mean "kick"?'],
    [['Watchdgo', 'kick', 1], 'Did you mean "Watchdog"?'],
    [['', 'kick', 'one'], 'Cannot inject into Watchdog.in.kick: the port takes numbers, not "one"'],
    [['', 'kick', 1, NaN], 'not NaN'],
  ])('%j is refused, and harms nothing', (args, message) => {
    const simulation = new Simulation(Watchdog);
    expect(() => simulation.inject(...args)).toThrow(message);
    expect(simulation.run({ until: 10 }).transitions).toEqual({ internal: 1, external: 0, confluent: 0 });
  });

  test('a source of interrupts is read only as far as it is needed', () => {
    let read = 0;
    function* endless() {
      for (;;) yield { time: ++read, path: '', input: 'kick', value: 0 };
    }
    expect(new Simulation(Watchdog, { interrupts: endless() }).run({ until: 5 }).messages).toBe(5);
    expect(read).toBe(6);
  });
});

describe('setState', () => {
  test.each([
    [undefined, [10, 12]],
    [{ reschedule: true }, [5, 7, 9, 11]],
  ])('with %j, the events are at %j', (options, fired) => {
    const simulation = new Simulation(Watchdog);
    simulation.run({ until: 3 });
    simulation.setState('', { period: 2 }, options);
    simulation.run({ until: 12 });
    expect(simulation.stateOf('').fired).toEqual(fired);
  });

  test('it takes back what stateOf gave, and changes nothing if any field is wrong', () => {
    const simulation = new Simulation(works(params));
    const { digest } = simulation.run({ until: 5 });
    simulation.setState('line_0_0.source', simulation.stateOf('line_0_0.source'));
    expect(() => simulation.setState('line_0_0.source', { sent: 0, gpa: 1 })).toThrow('Did you mean "gap"?');
    expect(simulation.run({ until: 5 }).digest).toBe(digest);
  });
});

describe('observers', () => {
  test("one on a coupled model's output that leads nowhere sees its messages, under the hierarchical name", () => {
    const Inner = coupled('Inner', { outputs: { done: port() } }, (inner) =>
      inner.connect(inner.add('source', scripted([[1, 2, 3]])).out.out, inner.out.done, (number) => 10 * number),
    );
    const simulation = new Simulation(
      coupled('Root', {}, (root) =>
        root.add(
          'a',
          coupled('A', {}, (a) => a.add('b', Inner)),
        ),
      ),
    );
    const seen = [];
    simulation.observe('a.b', { outputs: ['done'] }, (observation) => seen.push(observation));
    expect(simulation.run().messages).toBe(0);
    expect(seen).toEqual(
      [20, 30].map((value) => ({ time: 1, step: 1, path: 'a.b', of: 'output', name: 'done', value })),
    );
  });

  test('a field is told of now, when it changes, and again after a reset', () => {
    const simulation = new Simulation(Watchdog);
    const seen = [];
    simulation.observe('', { fields: ['period', 'fired'] }, ({ time, value }) => seen.push([time, value]));
    simulation.run({ until: 10 });
    simulation.reset();
    expect(seen).toEqual([
      [0, 10],
      [0, []],
      [10, [10]],
      [0, 10],
      [0, []],
    ]);
  });

  test('one finds the simulation as it was right after its event, and may pause it or inject', () => {
    const simulation = new Simulation(Watchdog);
    simulation.observe('', { fields: ['fired'] }, ({ time, value }) => {
      expect(simulation.stateOf('').fired).toEqual(value);
      if (time === 10) simulation.inject('', 'kick', 0, 11);
      if (time > 10) simulation.pause();
    });
    expect(simulation.run()).toMatchObject({ time: 21, stopped: 'pause' });
  });

  test.each([
    [{ fields: ['fierd'] }, 'Did you mean "fired"?'],
    [{ field: ['fired'] }, 'Did you mean "fields"?'],
    [{ outputs: ['kick'] }, 'has no output "kick"'],
  ])('%j is refused', (selection, message) => {
    expect(() => new Simulation(Watchdog).observe('', selection, () => {})).toThrow(message);
  });
});

test('the structure is told level by level', () => {
  expect(new Simulation(works(params)).structureOf('line_1_0')).toEqual({
    ...{
      path: 'line_1_0',
      definition: 'Line',
      isAtomic: false,
      atomics: 3,
      inputs: ['in'],
      outputs: ['out'],
      fields: [],
    },
    components: ['delay', 'source', 'counter'],
    couplings: [
      [null, 'in', 'counter', 'in'],
      ['delay', 'out', null, 'out'],
      ['source', 'out', 'delay', 'in'],
    ].map(([from, fromPort, to, toPort]) => ({
      from: { component: from, port: fromPort },
      to: { component: to, port: toPort },
      hasTransfer: false,
    })),
  });
});

test('a tracer can join and leave between runs, and is closed once', () => {
  const simulation = new Simulation(Watchdog);
  const log = [];
  simulation.run({ until: 15 });
  const stop = simulation.trace({
    event: ({ time, kind }) => log.push(`${kind} ${time}`),
    close: () => log.push('closed'),
  });
  simulation.run({ until: 25 });
  stop();
  simulation.run({ until: 45 });
  simulation.close();
  expect(log).toEqual(['initial 15', 'internal 20', 'closed']);
});

test('an endless run that gives turns to other work can be paused from a timer', async () => {
  const simulation = new Simulation(atomic({ name: 'Clock', timeAdvance: () => 1 }));
  setTimeout(() => simulation.pause());
  const running = simulation.runAsync();
  expect(() => simulation.step()).toThrow('running already');
  expect((await running).stopped).toBe('pause');
});

test('a reset also mends a run that has failed, and some options are fixed', () => {
  const simulation = new Simulation(works({ ...params, failsAt: 5 }));
  const before = resultOf(simulation.run({ until: 2 }));
  expect(() => simulation.configure({ seed: 2 })).toThrow('seed cannot be changed by configure()');
  expect(() => simulation.configure({ scheduler: 'hepa' })).toThrow('Did you mean "heap"?');
  expect(() => simulation.run({ until: 50 })).toThrow('too many');
  simulation.reset();
  expect(resultOf(simulation.run({ until: 2 }))).toEqual(before);
});

test('an async stop condition is refused, and a failed rescheduling changes nothing', () => {
  for (const stopWhen of [async () => false, { Watchdog: async () => false }]) {
    expect(() => new Simulation(Watchdog).run({ stopWhen })).toThrow('must not be async');
  }
  const simulation = new Simulation(Watchdog);
  expect(() => simulation.setState('', { period: -1 }, { reschedule: true })).toThrow('failed in timeAdvance');
  expect(simulation.stateOf('').period).toBe(10);
});

test('a stop condition that throws is named with the model and the time', () => {
  const stopWhen = { Watchdog: (state) => state.missing.length > 0 };
  expect(() => new Simulation(Watchdog).run({ stopWhen })).toThrow('Model "Watchdog" failed in stopWhen at time 10');
});

describe('real time', () => {
  function costly(costMs, speed) {
    const clock = fakeClock();
    const starts = [];
    const internal = () => void starts.push((clock.ms += costMs) - costMs);
    const simulation = new Simulation(atomic({ name: 'Costly', timeAdvance: () => 10, internal }));
    return { clock, starts, simulation, realTime: simulation.realTime({ speed, clock, until: 10_000 }) };
  }

  test('of 1000 events 10 ms apart that cost 2 ms each, the last starts at 10 s', async () => {
    const { starts, realTime } = costly(2, 1000);
    expect((await realTime.run()).lateness).toEqual({ latestMs: 0, meanMs: 0, mostMs: 0 });
    expect([starts.length, starts.at(-1)]).toEqual([1000, 10_000]);
  });

  test('a run that cannot keep up loses no event, and says how late it is', async () => {
    const { starts, realTime } = costly(2, 10_000);
    expect((await realTime.run()).lateness).toEqual({ latestMs: 999, meanMs: 499.5, mostMs: 999 });
    expect(starts).toHaveLength(1000);
  });

  test("a host's loop runs what is due at each frame", () => {
    const { clock, starts, simulation, realTime } = costly(0, 1000);
    clock.ms = 500;
    const frame = (ms) => ((clock.ms = 500 + ms), [realTime.tick(), simulation.time, starts.length]);
    expect([0, 16, 33, 20_000].map(frame)).toEqual([
      [true, 0, 0],
      [true, 16, 1],
      [true, 33, 3],
      [false, 10_000, 1000],
    ]);
  });

  test('with every model passive, a batch run returns, and one in real time waits for input until it is stopped', async () => {
    const simulation = new Simulation(recorder());
    expect(simulation.run().time).toBe(0);
    const clock = fakeClock();
    const realTime = simulation.realTime({ clock, speed: 2 });
    const running = realTime.run();
    while (clock.ms < 1500) await new Promise(setImmediate);
    const atMs = clock.ms;
    realTime.interrupt('', 'in', 'hello');
    await new Promise(setImmediate);
    realTime.stop();
    expect((await running).stopped).toBe('pause');
    expect(simulation.stateOf('').log).toEqual([[atMs / 500, 'hello']]);
  });

  test('a pause between two ticks ends it', () => {
    const { simulation, realTime } = costly(0, 1);
    expect([realTime.tick(), simulation.pause(), realTime.tick()]).toEqual([true, undefined, false]);
  });

  test('a structure changes as in a batch run', async () => {
    const Breeder = atomic({
      name: 'Breeder',
      timeAdvance: () => 1,
      restructure: (s, changes) => changes.request(`${s.path}-${s.time}`),
    });
    const model = coupled('Root', {}, (root) => [
      root.add('b', Breeder),
      root.onRequest((name, editor) => editor.add(name, Breeder)),
    ]);
    const report = await new Simulation(model).realTime({ until: 8, clock: fakeClock() }).run();
    expect(resultOf(report)).toEqual(resultOf(new Simulation(model).run({ until: 8 })));
    expect(report.transitions.internal).toBe(255);
  });
});
