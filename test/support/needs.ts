import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { ROOT } from './index.js';

export const SHARED = join(ROOT, '../shared');

/** A test that says that it skips without something, and fails without it in CI. */
export function testNeeding(need) {
  const isThere = need === '../shared' ? existsSync(SHARED) : spawnSync('which', [need]).status === 0;
  if (isThere) return test;
  return (name) =>
    test(`${name} (skipped without ${need})`, ({ skip }) => {
      if (process.env.CI) throw new Error(`This test needs ${need}`);
      skip();
    });
}
