// Checks that `profile` draws no conclusion from noise, with made-up samples and clocks.
import { expect, test } from 'vitest';
import { atomic, coupled, Simulation } from 'warpdevs';
import { loadWarnings } from '../../../dist/src/cli/commands/performance/study.js';
import { timingEveryTransition } from '../../../dist/src/core/kernel/activity/sampler.js';
import { heaviestModel } from '../../../dist/src/experiments/profiles/heaviest-model.js';
import { judgeLoad } from '../../../dist/src/experiments/timing/machine-load.js';
import { rankResults } from '../../../dist/src/experiments/profiles/ranking.js';
import { processorClock } from '../../../dist/src/experiments/timing/processor-clock.js';
import { timeCandidates } from '../../../dist/src/experiments/profiles/candidate-timing.js';
import { draw, seedLehmer } from '../../../dist/src/benchmarks/lehmer.js';

function randomFrom(seed) {
  const generator = { lehmer: 0 };
  seedLehmer(generator, seed);
  return () => draw(generator);
}

/** Three runs, in each of which a time varies by a fifth, and two pauses of up to a second meet some model. */
function noisyTimings(seconds, random) {
  return Array.from({ length: 3 }, () => {
    const measured = seconds.map((each) => each * (1 + 0.2 * random()));
    for (let pause = 0; pause < 2; pause++) measured[Math.floor(random() * seconds.length)] += random();
    return new Map(measured.map((each, index) => [`m${index}`, each]));
  });
}

test('pauses never single out one of many equal models, and do not hide a heavy one', () => {
  const shares = [];
  for (let seed = 0; seed < 200; seed++) {
    const random = randomFrom(seed);
    const alike = Array(120).fill(0.002);
    expect(heaviestModel(noisyTimings(alike, random))).toBeUndefined();
    const heaviest = heaviestModel(noisyTimings([0.24, ...alike], random));
    if (heaviest !== undefined) shares.push(heaviest.path === 'm0' ? heaviest.share : NaN);
  }
  expect(shares.length).toBeGreaterThan(170);
  for (const share of shares) expect(Math.abs(share - 0.5)).toBeLessThan(0.05);
});

test.each([
  ['two runs', [1, 0.01], 2],
  ['less than a millisecond', [0.0005, 0.00001], 7],
  ['two that are equally heavy', [1, 0.9, 0.01], 7],
])('no model is named after %s', (_, seconds, runs) => {
  expect(heaviestModel(Array(runs).fill(new Map(seconds.map((each, index) => [`m${index}`, each]))))).toBeUndefined();
});

test.skipIf(process.platform === 'win32')('a model is not charged for the time that another process had', () => {
  const machine = { wallMs: 0, usedMs: 0 };
  const Worker = atomic({
    name: 'Worker',
    params: { workMs: 0, waitMs: 0 },
    timeAdvance: () => 1,
    internal(s) {
      machine.usedMs += s.workMs;
      machine.wallMs += s.workMs + (s.time % 100 === 0 ? s.waitMs : 0);
    },
  });
  const model = coupled('Root', {}, (root) => {
    root.add('unlucky', Worker, { workMs: 0.001, waitMs: 30 });
    root.add('heavy', Worker, { workMs: 0.003 });
  });
  const clock = processorClock(
    () => machine.wallMs,
    () => machine.usedMs,
  );
  const { models } = timingEveryTransition(clock, () => {
    const simulation = new Simulation(model, { activity: 'time' });
    simulation.run({ until: 1000 });
    return simulation.activity();
  });
  expect(models.map(({ activity }) => activity)).toEqual([expect.closeTo(0.001, 9), expect.closeTo(0.003, 9)]);
});

/** Each candidate's runs take the seconds that are listed for it. */
async function rank(runs, isBusy) {
  const runner = { run: ([name]) => ({ digest: 'd', seconds: { setup: 0, simulate: runs[name].shift() } }) };
  const candidates = Object.keys(runs).map((name) => ({ name, flags: [name] }));
  const ranked = rankResults(await timeCandidates(runner, candidates, 'd', 5), isBusy);
  return ranked.map(({ name, place, tiesWithBest, problem }) => [name, problem ?? place, tiesWithBest]);
}

test('a run that another process disturbed neither lowers a rank nor disqualifies a candidate', async () => {
  const runs = {
    usual: [1, 1.1, 1, 1, 1],
    unlucky: [0.9, 9, 0.9, 8, 0.9],
    slow: [2, 2.1, 2, 2, 2],
    hopeless: [9, 5.5],
  };
  expect(await rank(runs, false)).toEqual([
    ['unlucky', 1, true],
    ['usual', 1, true],
    ['slow', 2, false],
    ['hopeless', '5.0 times as slow as usual', false],
  ]);
});

test('a lead of a quarter counts on a quiet machine, but not on a busy one', async () => {
  const runs = () => ({ usual: [1.25, 1.26, 1.27, 1.28, 1.29], quick: [1, 1.01, 1.02, 1.03, 1.04] });
  expect((await rank(runs(), false))[1]).toEqual(['usual', 2, false]);
  expect((await rank(runs(), true))[1]).toEqual(['usual', 1, true]);
});

test('of eight equal candidates on a busy machine, the default is seldom beaten', () => {
  const random = randomFrom(1);
  const result = (_, name) => {
    const samples = Array.from({ length: 5 }, () => 1 + random() + (random() < 0.2 ? 10 * random() : 0));
    return { name, samples, medianSeconds: samples.toSorted((one, other) => one - other)[2] };
  };
  const isBeaten = () =>
    rankResults(Array.from({ length: 8 }, result), true).some(({ name, tiesWithBest }) => name === 0 && !tiesWithBest);
  expect(Array.from({ length: 1000 }, isBeaten).filter(Boolean).length).toBeLessThan(20);
});

test('a machine is busy if the probes lose much of their time, though not for one short burst', () => {
  expect(loadWarnings(judgeLoad(2, [0.98, 1.05, 0.6, 0.97, 0.99]))).toEqual([]);
  expect(loadWarnings(judgeLoad(2, [0.75, 0.65]))).toEqual([
    expect.stringMatching(/machine is busy: only 70% of 2 cores/),
  ]);
});
