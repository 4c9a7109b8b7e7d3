import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { SHARED } from '../../support/needs.js';

const MODELS = join(SHARED, 'cdpp/models');

export const PUBLIC_MODELS = (existsSync(MODELS) ? readdirSync(MODELS) : []).map((name) => {
  const folder = join(MODELS, name);
  const file = ['expected-fixed.json', 'expected.json'].map((each) => join(folder, each)).find(existsSync);
  const expected = JSON.parse(readFileSync(file, 'utf8'));
  const path = join(folder, expected.model);
  const params = {
    ...(expected.events && { events: join(folder, expected.events) }),
    ...(expected.tags.includes('val-last-line-ignored') && { quirks: true }),
  };
  return { name, folder, expected, path, params, until: expected.untilMs };
});

/** Returns the places that differ from the reference, which has about ten digits. */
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

export async function expectFrames(at, { spaces, outputs = [], untilMs }) {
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
