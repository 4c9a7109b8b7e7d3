import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { fixture, SCHEDULERS } from '../../support/index.js';

// This counts what the heap retains, and takes no time measurement.
test('a watchdog that is reset a million times leaves memory flat, under all but dirty-heap', () => {
  const { stdout } = spawnSync(process.execPath, ['--expose-gc', fixture('watchdog-memory.mjs'), ...SCHEDULERS], {
    encoding: 'utf8',
  });
  const { 'dirty-heap': dirty, ...others } = JSON.parse(stdout);
  expect(dirty).toBeGreaterThan(8_000_000);
  expect(Object.values(others)).toHaveLength(SCHEDULERS.length - 1);
  for (const bytes of Object.values(others)) expect(bytes).toBeLessThan(1_000_000);
});
