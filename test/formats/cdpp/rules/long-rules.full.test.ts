import { expect, test } from 'vitest';
import { openText, spaceWith } from '../../../support/cdpp.js';

test('thousands of rules run, with long rows of operations', async () => {
  const rules = `${'rule : 1 1 { (0,0) = -5 and (0,1) > 2 } '.repeat(3000)} rule : { ${'1 + '.repeat(399)} 1 } 1 { ${'t xor '.repeat(398)} t }`;
  expect((await openText(spaceWith(rules))).at(1).spaces.s.values).toEqual([400, 400, 400]);
});

test('a very long row needs no deep stack, and one past the limit is refused', async () => {
  const sumOf = (terms) => openText(spaceWith(`rule : { ${'1+'.repeat(terms - 1)}1 } 1 { t }`));
  expect((await sumOf(200_000)).at(1).spaces.s.values).toEqual([200_000, 200_000, 200_000]);
  await expect(sumOf(1_000_001)).rejects.toThrow('more than 1000000 terms');
});
