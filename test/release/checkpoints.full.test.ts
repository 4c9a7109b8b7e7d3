import { describe, test } from 'vitest';
import { expectReleasedSummary, RUNS } from './saved-runs.js';

describe.each(['--workers 2 --sync lockstep', '--workers 2 --sync optimistic', '--workers 3 --virtual 1'])(
  'with %s',
  (flags) => {
    test.each(RUNS.filter(({ needsOneCore }) => !needsOneCore))(
      "the release's checkpoint of $name goes on to the release's summary",
      (run) => expectReleasedSummary(run, flags.split(' ')),
    );
  },
);
