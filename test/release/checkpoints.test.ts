import { expect, test } from 'vitest';
import { expectReleasedSummary, resume, RUNS } from './saved-runs.js';

test.each(RUNS)("the release's checkpoint of $name goes on from $savedAt to the release's summary", (run) => {
  expect(resume(run, 1).stderr).toContain(`no earlier than the clock, ${run.savedAt}`);
  expectReleasedSummary(run, []);
});
