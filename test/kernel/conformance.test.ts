import { expect, test } from 'vitest';
import { SCHEDULERS } from '../support/index.js';
import { cases, runOnOneCore } from './conformance-cases.js';

test.each(cases)('$name has one right result for all schedulers', (given) => {
  const results = runOnOneCore(given, SCHEDULERS);
  expect(results[0].summary).toEqual(given.expected);
  for (const result of results) expect(result).toEqual(results[0]);
});
