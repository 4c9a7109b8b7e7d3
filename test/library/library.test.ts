import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { coupled, Simulation } from 'warpdevs';
import { Collector, Generator, levelStatistics, scriptOf, serverOf, Tally, TimeWeightedTally } from 'warpdevs/library';
import frame from '../fixtures/library-frame.js';
import { recorder, resultOf } from '../support/index.js';

const Recorder = recorder();
const Script = scriptOf();

/** A script that feeds `input` of the model `subject`, each of whose `outputs` goes to a recorder of that name. */
function bench(events, definition, params, input, outputs = [], options = {}) {
  const model = coupled('Bench', {}, (root) => {
    const script = root.add('script', Script, { events });
    const subject = root.add('subject', definition, params);
    root.connect(script.out.message, subject.in[input]);
    for (const name of outputs) root.connect(subject.out[name], root.add(name, Recorder).in.in);
  });
  return new Simulation(model, options);
}

function logOf(simulation, path, until = Infinity) {
  simulation.run({ until });
  return simulation.stateOf(path).log;
}

const played = (events, options) => logOf(bench(events, Recorder, {}, 'in', [], options), 'subject');
const timed = (text) => text.split(' ').map((event) => [Number(event.slice(1)), event[0]]);

describe.each(['parallel', 'classic'])('in %s DEVS', (formalism) => {
  test('scripted messages of one time share a bag', () => {
    expect(played(timed('a1 b2 c2'), { formalism })).toEqual([
      [1, 'a'],
      [2, 'b', 'c'],
    ]);
  });

  test('a server loses no departure to an arrival at the same time', () => {
    const simulation = bench(timed('a0 b2 c3 d4'), serverOf(), { service: 2 }, 'arrive', ['depart'], { formalism });
    expect(logOf(simulation, 'depart')).toEqual(timed('a2 b4 c6 d8'));
  });

  test('channels share a queue, and a full queue turns arrivals away', () => {
    const params = { service: (_, item) => (item === 'a' ? 5 : 2), channels: 2, waitingPlaces: 1 };
    const outputs = ['depart', 'reject', 'size'];
    const simulation = bench(timed('a0 b1 c2 d2'), serverOf(), params, 'arrive', outputs, { formalism });
    expect(logOf(simulation, 'depart')).toEqual([
      [3, 'b'],
      [5, 'a', 'c'],
    ]);
    expect(logOf(simulation, 'reject')).toEqual([[2, 'd']]);
    expect(logOf(simulation, 'size')).toEqual([
      [0, 1],
      [1, 2],
      [2, 3],
      [3, 2],
      [5, 0],
    ]);
    expect(simulation.stateOf('subject')).toMatchObject({ served: 3, rejected: 1 });
  });

  test('a generator keeps to its first time, its limit and a stop', () => {
    const jobs = (events, params) =>
      logOf(bench(events, Generator, params, 'stop', ['job'], { formalism }), 'job').map(([, job]) => job);
    expect(jobs([], { interval: 2, first: 0, limit: 2 })).toEqual([
      { source: 'subject', id: 0, createdAt: 0 },
      { source: 'subject', id: 1, createdAt: 2 },
    ]);
    expect(jobs(timed('x7'), { interval: 3 }).map(({ createdAt }) => createdAt)).toEqual([3, 6]);
    expect(jobs([], { limit: 0 })).toEqual([]);
  });

  test('a frame passes the rollback check, and resumes from a checkpoint', () => {
    const whole = resultOf(new Simulation(frame, { formalism }).run({ until: 300 }));
    expect(resultOf(new Simulation(frame, { formalism, checkRollback: true }).run({ until: 300 }))).toEqual(whole);
    const half = new Simulation(frame, { formalism });
    half.run({ until: 100 });
    expect(resultOf(new Simulation(frame, { formalism, restore: half.save() }).run({ until: 300 }))).toEqual(whole);
  });
});

test('a script meets its times exactly, and with a resolution the nearest', () => {
  const times = fc.sample(fc.integer({ min: 1, max: 1e6 }), { seed: 1, numRuns: 400 });
  const events = times.map((digits, index) => [(1 + digits / 1e6) * 3 ** index, index]);
  expect(
    events.some(([time], index) => index > 0 && events[index - 1][0] + (time - events[index - 1][0]) !== time),
  ).toBe(true);
  expect(played(events)).toEqual(events);
  expect(played(timed('a0.6 b0.8 c2.2'), { resolution: 1 })).toEqual(timed('a1 b1 c2'));
});

test('a tally is accurate far from 0, and starts after its warm-up', () => {
  const events = [[1, 5], ...[4, 7, 13, 16].map((value) => [2, 1e9 + value])];
  const simulation = bench(events, Tally, { warmUp: 2 }, 'value');
  expect(simulation.stateOf('subject')).toMatchObject({ count: 0, mean: NaN });
  simulation.run();
  expect(simulation.stateOf('subject')).toEqual({
    count: 4,
    mean: 1e9 + 10,
    variance: 30,
    min: 1e9 + 4,
    max: 1e9 + 16,
  });
});

test('a time-weighted tally counts from its warm-up to the clock', () => {
  const simulation = bench(
    [
      [1, 2],
      [4, 99],
      [4, 6],
    ],
    TimeWeightedTally,
    { warmUp: 2, initial: 50 },
    'level',
  );
  expect(levelStatistics(simulation, 'subject').mean).toBeNaN();
  simulation.run({ until: 10 });
  expect(levelStatistics(simulation, 'subject')).toEqual({ mean: 5, variance: 3, min: 2, max: 6 });
});

test('a collector measures the time in the system, and keeps the last jobs', () => {
  const simulation = bench(
    [
      [3, { createdAt: 1 }],
      [9, { createdAt: 5 }],
    ],
    Collector,
    { keep: 1 },
    'job',
  );
  simulation.run();
  expect(simulation.stateOf('subject')).toMatchObject({
    count: 2,
    mean: 3,
    kept: [{ time: 9, job: { createdAt: 5 } }],
  });
});

test.each([
  [timed('a2 b1'), Recorder, {}, 'in', /"script".*events\[1\] is before 2/],
  [[], serverOf(), { channels: 0 }, 'arrive', /"subject".*channels must be a whole number >= 1/],
  [
    timed('a1'),
    serverOf(),
    { service: () => -1 },
    'arrive',
    /"subject".*service returns must be a number >= 0, not -1/,
  ],
  [[], Generator, { interval: '2' }, 'stop', /interval must be a number >= 0, not "2"/],
  [[[1, NaN]], Tally, {}, 'value', /a value must be a finite number/],
  [timed('a1'), Collector, {}, 'job', /createdAt must be a finite number/],
])('a mistake is named: %#', (events, definition, params, input, message) => {
  expect(() => bench(events, definition, params, input).run()).toThrow(message);
});
