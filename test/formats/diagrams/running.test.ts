import { expect, test } from 'vitest';
import { cliJson } from '../../support/index.js';
import { example } from './support.js';

test('the processor loses every second job', () => {
  // Jobs come at 2, 4, …, 100. Those of 2, 6, …, 94 are solved 3 later; the last one comes as the transducer stops.
  expect(cliJson([example('gpt')]).summary).toEqual({ arrived: 49, solved: 24, lost: 25, totalTime: 72 });
});
