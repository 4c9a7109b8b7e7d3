// The checkpoints that the release wrote. Its summaries are compared, and not its digests, which cover fields that may change.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { cli, folderWith, ROOT } from '../support/index.js';

const RELEASE = join(ROOT, 'test/data/release-0.1.0');
const read = (name) => JSON.parse(readFileSync(join(RELEASE, name), 'utf8'));

export const RUNS = read('runs.json');

/** Resumes a copy, since a run adds its own checkpoint to the folder. */
export function resume({ name, args }, until, flags = []) {
  const saved = folderWith({});
  cpSync(join(RELEASE, 'checkpoints', name), saved, { recursive: true });
  return cli(
    ['run', ...args, '--until', String(until), '--checkpoint', saved, '--resume', '--json', ...flags],
    RELEASE,
  );
}

export function expectReleasedSummary(run, flags) {
  const { status, stdout, stderr } = resume(run, run.until, flags);
  // A checkpoint that cannot be read is passed over with a warning, and the run from time 0 has the same summary.
  expect({ status, stderr }).toEqual({ status: 0, stderr: run.warns ? expect.stringContaining(run.warns) : '' });
  expect(JSON.parse(stdout).summary).toEqual(read('summaries.json')[run.name]);
}
