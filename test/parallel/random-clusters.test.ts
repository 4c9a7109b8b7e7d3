import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Simulation } from 'warpdevs';
import { VirtualCluster } from 'warpdevs/parallel';
import build from '../fixtures/random-network.js';
import { FULL, outcomeOf } from '../support/index.js';
import { cluster, unrulyNetwork } from '../support/networks.js';

const UNTIL = 16;
const RUNS = FULL ? 10_000 : 400;
const zeroTimeLimit = 150;

test('random networks on random clusters end as on one core, also when they fail', { timeout: 3_600_000 }, async () => {
  const seen = { rollbacks: 0, memoHits: 0, antiMessages: 0, relocations: 0, exceptions: 0, loops: 0 };
  await fc.assert(
    fc.asyncProperty(
      unrulyNetwork,
      cluster,
      fc.nat(2 * UNTIL),
      fc.nat(3),
      async (description, options, halves, steps) => {
        // What a weak reference points at is kept until the event loop turns.
        await setImmediate();
        const model = build(description);
        const drive = (simulation) => {
          simulation.run({ until: halves / 2 });
          for (let step = 0; step < steps; step++) simulation.step();
          return simulation.run({ until: simulation.time + UNTIL - halves / 2 });
        };
        const expected = outcomeOf(() => drive(new Simulation(model, { zeroTimeLimit })));
        let report;
        expect(outcomeOf(() => (report = drive(new VirtualCluster(model, { ...options, zeroTimeLimit }))))).toEqual(
          expected,
        );
        if (report === undefined) seen[expected.message.startsWith('Zero-time') ? 'loops' : 'exceptions']++;
        seen.relocations += report?.parallel.relocations ?? 0;
        for (const worker of report?.parallel.perWorker ?? []) {
          for (const name of ['rollbacks', 'memoHits', 'antiMessages']) seen[name] += worker[name];
        }
      },
    ),
    { seed: 3, numRuns: RUNS, endOnFailure: true },
  );
  for (const name of ['rollbacks', 'memoHits', 'antiMessages']) expect(seen[name]).toBeGreaterThan(5 * RUNS);
  for (const name of ['exceptions', 'loops', 'relocations']) expect(seen[name]).toBeGreaterThan(RUNS / 40);
});

test('the rollback check passes random networks, and changes no result', () => {
  fc.assert(
    fc.property(unrulyNetwork, (description) => {
      const [plain, checked] = [false, true].map((checkRollback) =>
        outcomeOf(() => new Simulation(build(description), { zeroTimeLimit, checkRollback }).run({ until: UNTIL })),
      );
      expect(checked).toEqual(plain);
    }),
    { seed: 4, numRuns: RUNS / 10, endOnFailure: true },
  );
});
