import { expect, test } from 'vitest';
import { isForEngine, optionNames } from '../../dist/src/simulation/options/table.js';
import { MEANING, ONE_CORE, threadOptions, virtualClusterOptions } from '../support/options.js';

/** The property tests give these themselves: the model's description, a trace to compare, and what they have saved. */
const GIVEN = ['params', 'tracers', 'restore'];
const NOT_PUBLIC = ['origin', 'measuredCosts'];

// An engine refuses any name that is not in the table, so a new option cannot get past this.
test.each([
  ['one core', ONE_CORE, []],
  ['virtual', virtualClusterOptions(2), ['checkRollback']],
  // A cluster needs a server, so `cluster/random-runs.full.test.ts` gives it, and draws the others.
  ['threads', threadOptions(2), ['checkRollback', 'cluster']],
])('the property tests draw every option of the engine "%s"', (engine, drawn, exempt) => {
  const covered = [...Object.keys({ ...MEANING, ...drawn }), ...GIVEN, ...NOT_PUBLIC, ...exempt];
  expect(optionNames((spec) => isForEngine(spec, engine)).filter((name) => !covered.includes(name))).toEqual([]);
});
