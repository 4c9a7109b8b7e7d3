import { expect, test } from 'vitest';
import { PLAN_NAMES } from '../../dist/src/parallel/api/plan.js';
import { CLUSTER_NAMES } from '../../dist/src/parallel/virtual/virtual-partition.js';
import { CONTROL_NAMES, OPTION_NAMES } from '../../dist/src/simulation/options/types.js';
import { MEANING, ONE_CORE, threadOptions, virtualClusterOptions } from '../support/options.js';

/** The property tests give these themselves: the model's description, a trace to compare, and what they have saved. */
const GIVEN = ['params', 'tracers', 'restore'];
const NOT_PUBLIC = ['origin', 'stopwatch'];

// An engine refuses any name that is not on its list, so a new option cannot get past this.
test.each([
  ['Simulation', OPTION_NAMES, ONE_CORE, []],
  ['VirtualCluster', CLUSTER_NAMES, virtualClusterOptions(2), ['checkRollback']],
  // A cluster needs a server, so `cluster/random-runs.full.test.ts` gives it, and draws the others.
  ['ParallelSimulation', PLAN_NAMES, threadOptions(2), ['checkRollback', 'cluster']],
])('the property tests draw every option of %s', (_, names, drawn, exempt) => {
  const covered = [...Object.keys({ ...MEANING, ...drawn }), ...GIVEN, ...NOT_PUBLIC, ...exempt];
  expect([...names, ...CONTROL_NAMES].filter((name) => !covered.includes(name))).toEqual([]);
});
