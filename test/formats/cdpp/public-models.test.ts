import { expect } from 'vitest';
import { openMa } from '../../support/cdpp.js';
import { testNeeding } from '../../support/needs.js';
import { expectFrames, PUBLIC_MODELS } from './public-models.js';

const test = testNeeding('../shared');

test('the public models are there', () => expect(PUBLIC_MODELS.length).toBeGreaterThanOrEqual(42));

for (const { name, expected, path, params, until } of PUBLIC_MODELS) {
  test(`${name} ${expected.deterministic ? 'matches CD++' : 'depends on its seed'}`, async () => {
    const { at } = await openMa(path, params);
    if (expected.deterministic) await expectFrames(at, expected);
    else expect((await openMa(path, params, { seed: 2 })).at(until)).not.toEqual(at(until));
  });
}
