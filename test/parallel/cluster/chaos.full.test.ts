// Injects faults at seeded random moments. The point of the run that they hit varies, but the result must not.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect } from 'vitest';
import { folderWith, startCluster, startWorker, test, warpdevs } from '../../support/cluster.js';
import { fixture, FULL, resultOf } from '../../support/index.js';

const SEEDS = FULL ? Array.from({ length: 12 }, (_, seed) => seed + 1) : [1];

const FAULTS = {
  kill: ({ replace }) => replace('SIGKILL'),
  stop: ({ replace }) => replace('SIGTERM'),
  freeze: ({ worker, freeze }) => freeze(worker),
  freezeServer: ({ server, freeze }) => freeze(server),
  freezeSubmitter: ({ submitter, freeze }) => freeze(submitter),
  restart: ({ server }) => server.stop().then(() => server.start('max_payload: 5KB')),
  wipe: ({ server }) => server.stop({ losesStore: true }).then(() => server.start()),
};

// A plan has fewer faults than the number of losses after which a run may give up.
const plans = fc.array(
  fc.record({
    name: fc.constantFrom(...Object.keys(FAULTS)),
    victim: fc.nat(1),
    afterMs: fc.nat(2000),
    forMs: fc.nat(5000),
  }),
  { minLength: 4, maxLength: 4 },
);

/** This model runs slowly until the file `hurry` exists, so that it outlasts the faults. */
const MODEL = `import { existsSync } from 'node:fs';
  import { atomic, coupled } from 'warpdevs';
  import gated, { params as defaults } from './gated.ts';
  export const [params, until] = [{ hurry: '', padding: 0 }, 300];
  export const summary = (run) => ({ hash: run.stateOf('gated.node7').hash });
  const nap = new Int32Array(new SharedArrayBuffer(4));
  export default ({ hurry, padding }) => coupled('Slow', {}, (root) => {
    const internal = () => void (existsSync(hurry) || Atomics.wait(nap, 0, 0, padding > 0 ? 100 : 4));
    root.add('brake', atomic({ name: 'Brake', timeAdvance: () => 1, internal }));
    root.add('gated', gated({ ...defaults, padding }));
  });`;

async function runWithFaults(seed, command, flags) {
  const { url, server, workers } = await startCluster();
  const folder = folderWith({ 'slow.js': MODEL, 'gated.ts': readFileSync(fixture('gated.ts')) });
  const args = [command, 'slow.js', '--json', '--param', `hurry=${join(folder, 'hurry')}`, ...flags];
  const submitter = warpdevs(
    [...args, '--cluster', url, '--patience', '3', ...(command === 'run' ? ['--checkpoint-every', '0.5'] : [])],
    { cwd: folder },
  );
  await workers[0].said('joined');
  for (const { name, victim, afterMs, forMs } of fc.sample(fc.noBias(plans), { seed, numRuns: 1 })[0]) {
    await sleep(afterMs);
    const replace = async (signal) => {
      await workers[victim].signal(signal);
      workers[victim] = await startWorker(url, 'new');
    };
    const freeze = async (side) => {
      side.signal('SIGSTOP');
      await sleep(forMs);
      side.signal('SIGCONT');
    };
    await FAULTS[name]({ server, submitter, worker: workers[victim], replace, freeze });
  }
  writeFileSync(join(folder, 'hurry'), '');
  const found = await submitter.ended;
  expect(found.status, found.stderr).toBe(0);
  return [found, await warpdevs(args, { cwd: folder }).ended];
}

for (const seed of SEEDS) {
  test(`a run gives the result and the lines of one core through a mix of faults: seed ${seed}`, async () => {
    const [found, expected] = (await runWithFaults(seed, 'run', ['--param', 'padding=2000'])).map(
      ({ stdout, stderr }) => [resultOf(JSON.parse(stdout)), stderr.replace(/^warning: .*\n/gm, '')],
    );
    expect(found).toEqual(expected);
  });

  test(`a sweep gives the result of one machine through a mix of faults: seed ${seed}`, async () => {
    const [found, expected] = await runWithFaults(100 + seed, 'sweep', ['--replications', '24']);
    expect(found.stdout).toBe(expected.stdout);
  });
}
