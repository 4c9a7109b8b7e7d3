import { expect, test } from 'vitest';
import { checkClusters, checkControls, checkThreads } from '../support/properties.js';

test('random networks under random options end on a virtual cluster as on one core, also when they fail', async () => {
  for (const count of Object.values(await checkClusters(8, 40))) expect(count).toBeGreaterThan(0);
});

test('they do so under random uses of the controls, with the same traces, and through checkpoints', async () => {
  for (const count of Object.values(await checkControls(2, 20))) expect(count).toBeGreaterThan(0);
});

test('they do so on real threads', () => checkThreads(3, 3));
