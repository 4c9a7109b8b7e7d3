import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { openMa } from '../../support/cdpp.js';
import { cli, resultOf, startParallel } from '../../support/index.js';
import { testNeeding } from '../../support/needs.js';
import { expectFrames, PUBLIC_MODELS } from './public-models.js';

const test = testNeeding('../shared');

test('the public models are there', () => expect(PUBLIC_MODELS.length).toBeGreaterThanOrEqual(42));

for (const { name, folder, expected, path, params, until } of PUBLIC_MODELS) {
  test(`${name} ${expected.deterministic ? 'matches CD++' : 'repeats from its seed'} on 2 workers, as on one core`, async () => {
    const { simulation } = await openMa(path, params);
    const oneCore = resultOf(simulation.run({ until }));
    for (const sync of ['lockstep', 'optimistic']) {
      const there = await startParallel(path, { params, sync, workers: 2 });
      if (expected.deterministic)
        await expectFrames(async (time) => (await there.run({ until: time }), there.summary()), expected);
      expect(resultOf(await there.run({ until }))).toEqual(oneCore);
    }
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
