import { expect, test } from 'vitest';
import { FULL } from '../support/index.js';
import { checkClusters, checkControls, checkThreads } from '../support/properties.js';

const SCALE = FULL ? 25 : 1;
const PATIENCE = { timeout: 600_000 * SCALE };

test('many random networks under random options end on a virtual cluster as on one core', PATIENCE, async () => {
  const runs = 400 * SCALE;
  const seen = await checkClusters(4, runs);
  for (const name of ['rollbacks', 'memoHits', 'antiMessages']) expect(seen[name]).toBeGreaterThan(5 * runs);
  for (const name of ['exceptions', 'loops', 'relocations']) expect(seen[name]).toBeGreaterThan(runs / 40);
});

test('they do so under random uses of the controls', PATIENCE, async () => {
  const runs = 200 * SCALE;
  for (const count of Object.values(await checkControls(5, runs))) expect(count).toBeGreaterThan(runs / 20);
});

test('they do so on real threads', PATIENCE, () => checkThreads(6, 24 * SCALE));
