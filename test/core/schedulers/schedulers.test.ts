import { describe, expect, test } from 'vitest';
import { atomic, coupled, field, port, Simulation } from 'warpdevs';
import { resultOf, SCHEDULERS } from '../../support/index.js';

/** Each makes a delay. Together they move a calendar's window, overfill its buckets and make `polymorphic` switch. */
const LOADS = {
  even: (s) => s.rng.uniform(0.5, 1.5),
  'whole numbers': (s) => s.rng.integer(0, 3),
  'heavy tail': (s) => s.rng.logNormal(0, 6),
  'tight clusters': (s) => Math.ceil(s.time + 0.5) - s.time + s.rng.integer(0, 40) * 1e-12,
  'often passive': (s) => (s.rng.bernoulli(0.2) ? Infinity : s.rng.exponential(1)),
  'shrinking scale': (s) => s.rng.next() * 2 ** -(s.count / 4),
  'growing scale': (s) => s.rng.next() * 8 ** s.count,
  'changing phases': (s) =>
    Math.floor(s.time / 20) % 2 === 0 ? s.rng.uniform(0.5, 1.5) : Math.floor(s.time + 1) - s.time,
};

function ring(size, delayOf) {
  const replan = (s) => void (s.delay = ++s.count > 150 ? Infinity : delayOf(s));
  const Node = atomic({
    name: 'Node',
    inputs: { in: port.number() },
    outputs: { out: port.number() },
    state: { rng: field.random(), delay: 0, count: 0, timeSum: 0 },
    init: replan,
    timeAdvance: (s) => s.delay,
    output: (s, out) => void (s.count % 3 === 0 && out.out(0)),
    internal: (s) => void [(s.timeSum += s.time), replan(s)],
    external: replan,
  });
  return coupled('Ring', {}, (root) => {
    const nodes = Array.from({ length: size }, (_, index) => root.add(`n${index}`, Node));
    nodes.forEach((node, index) => root.connect(node.out.out, nodes[(index + 1) % size].in.in));
  });
}

describe.each(Object.keys(LOADS))('under the load "%s"', (load) => {
  const model = ring(400, LOADS[load]);
  const expected = resultOf(new Simulation(model, { scheduler: 'minimal-list' }).run());

  test.each(SCHEDULERS)('%s gives only right answers', (scheduler) => {
    expect(resultOf(new Simulation(model, { scheduler, checkScheduler: true }).run())).toEqual(expected);
    const paused = new Simulation(model, { scheduler });
    for (let until = 0.37; until < Math.min(60, expected.time); until += 7.3) paused.run({ until });
    expect(resultOf(paused.run())).toEqual(expected);
  });
});

describe("a user's scheduler", () => {
  const model = ring(6, LOADS['whole numbers']);
  const scanning = (twist = () => ({})) => ({
    start(times) {
      const earliest = () =>
        [...times.keys()].filter((index) => times[index] < Infinity && times[index] === Math.min(...times));
      const give = (due, models) => (due.set(models), models.length);
      return {
        update() {},
        peek: () => earliest()[0] ?? -1,
        take: (due) => give(due, earliest().reverse()),
        ...twist(earliest, give, times),
      };
    },
  });

  test('may give the due models in any order, and may serve several simulations', () => {
    const scheduler = scanning();
    const simulations = [false, true].map((checkScheduler) => new Simulation(model, { scheduler, checkScheduler }));
    for (const simulation of simulations)
      expect(resultOf(simulation.run())).toEqual(resultOf(new Simulation(model).run()));
  });

  const WRONG = {
    'forgets a tie': [
      (earliest, give) => ({ take: (due) => give(due, earliest().slice(0, 1)) }),
      /in step \d+: take\(\) at time \d+ left out model \d \("n\d", due at \d+\)/,
    ],
    'repeats a model': [
      (earliest, give) => ({ take: (due) => give(due, [earliest()[0], earliest()[0]]) }),
      /in step 1: take\(\) .* twice/,
    ],
    'peeks at the latest': [
      (_, __, times) => ({ peek: () => times.indexOf(Math.max(...times)) }),
      /in step 1: peek\(\) gave model \d .*, but model \d .* is first/,
    ],
    'gives up': [() => ({ peek: () => -1 }), /peek\(\) gave -1, but model/],
    'returns nothing': [() => ({ take() {} }), /take\(\) returned undefined/],
  };

  test.each(Object.keys(WRONG))('that %s has its first wrong answer named', (name) => {
    const [twist, message] = WRONG[name];
    expect(() => new Simulation(model, { scheduler: scanning(twist), checkScheduler: true }).run()).toThrow(message);
  });

  test.each(Object.keys(WRONG).slice(1))('that %s is caught without the checking mode too', (name) => {
    expect(() => new Simulation(model, { scheduler: scanning(WRONG[name][0]) }).run()).toThrow(
      /The scheduler failed at time .*checkScheduler/,
    );
  });

  test('that lacks a method is named', () => {
    expect(() => new Simulation(model, { scheduler: { start: () => ({ peek() {} }) } })).toThrow(
      'with the methods update, take',
    );
  });
});
