import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { openMa } from '../support/cdpp.js';
import { cli, resultOf, startParallel } from '../support/index.js';
import { SHARED, testNeeding } from '../support/needs.js';

const test = testNeeding('../shared');
const MODELS = join(SHARED, 'cdpp/models');
const names = existsSync(MODELS) ? readdirSync(MODELS) : [];

/** The reference has about ten digits. Returns the places that differ. */
function differences(found, expected, place = '') {
  if (typeof found === 'number' && typeof expected === 'number') {
    return Math.abs(found - expected) <= 1e-7 * Math.max(1, Math.abs(expected))
      ? []
      : [`${place}: ${found}, not ${expected}`];
  }
  if (Object(found) !== found || Object(expected) !== expected)
    return found === expected ? [] : [`${place}: ${found}, not ${expected}`];
  return Object.keys({ ...found, ...expected }).flatMap((key) =>
    differences(found[key], expected[key], `${place}.${key}`),
  );
}

async function expectFrames(at, { spaces, outputs = [], untilMs }) {
  const frames = Object.entries(spaces).flatMap(([name, { shape, frames }]) =>
    frames.map((frame) => ({ name, shape, ...frame })),
  );
  for (const { name, shape, timeMs, values, ports = {} } of frames.sort((one, other) => one.timeMs - other.timeMs)) {
    expect(
      differences((await at(timeMs)).spaces[name], { shape, values, ports }, `${name} at ${timeMs}`).slice(0, 5),
    ).toEqual([]);
  }
  expect(
    differences(
      (await at(untilMs)).outputs.filter(({ timeMs }) => timeMs < untilMs),
      outputs,
    ).slice(0, 5),
  ).toEqual([]);
}

test('the public models are there', () => expect(names.length).toBeGreaterThanOrEqual(42));

for (const name of names) {
  const folder = join(MODELS, name);
  const file = ['expected-fixed.json', 'expected.json'].map((each) => join(folder, each)).find(existsSync);
  const expected = JSON.parse(readFileSync(file, 'utf8'));
  const path = join(folder, expected.model);
  const params = {
    ...(expected.events && { events: join(folder, expected.events) }),
    ...(expected.tags.includes('val-last-line-ignored') && { quirks: true }),
  };
  const until = expected.untilMs;

  test(`${name} ${expected.deterministic ? 'matches CD++' : 'repeats from its seed'}, on one core and on 2 workers`, async () => {
    const { at, simulation } = await openMa(path, params);
    if (expected.deterministic) await expectFrames(at, expected);
    const oneCore = resultOf(simulation.run({ until }));
    for (const sync of ['lockstep', 'optimistic']) {
      const there = await startParallel(path, { params, sync, workers: 2 });
      if (expected.deterministic)
        await expectFrames(async (time) => (await there.run({ until: time }), there.summary()), expected);
      expect(resultOf(await there.run({ until }))).toEqual(oneCore);
    }
    if (!expected.deterministic) expect((await openMa(path, params, { seed: 2 })).at(until)).not.toEqual(at(until));
  });

  if (!existsSync(join(folder, 'samples'))) continue;
  test(`drawlog makes CD++'s own drawing from the logs of ${name}`, () => {
    const drawing = readFileSync(join(folder, 'samples/run.drw'), 'utf8');
    const flags = drawing.includes('.000') ? [] : ['--width', '3', '--precision', '0'];
    const draw = (...args) =>
      cli(['drawlog', ...args, ...flags], join(folder, 'samples')).stdout.replace(/^Line : \d+/gm, 'Line : 1');
    expect(draw('run.log')).toBe(drawing);
    if (existsSync(join(folder, 'samples/author-classic.log')))
      expect(draw('author-classic.log', '--model', path)).toBe(drawing);
  });
}
