import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { measureWorkload } from '../../../dist/src/experiments/profiles/workload.js';
import { ModelFile } from '../../../dist/src/formats/loader/model-file.js';
import { cli, folderWith, ROOT } from '../../support/index.js';

let competitors;
beforeAll(() => {
  competitors = Array.from({ length: availableParallelism() }, () => new Worker('for (;;);', { eval: true }));
});
afterAll(() => Promise.all(competitors.map((competitor) => competitor.terminate())));

async function heaviestOf(model, params, until) {
  return measureWorkload(await ModelFile.load(join(ROOT, 'dist/src/benchmarks', model), params), {}, until).activity
    .heaviestModel;
}

test("none of fire's equal cells is singled out, but the one heavy node of a ring is", async () => {
  expect(await heaviestOf('fire/index.js', { size: 40 }, 100)).toBeUndefined();
  const { path, share } = await heaviestOf('ring.js', { nodes: 11, lap: 1e9 }, 30);
  expect([path, share > 0.8]).toEqual(['node1', true]);
});

test('speedup says that the machine is busy', { timeout: 600_000 }, () => {
  const folder = folderWith({});
  const flags = ['--param', 'work=1000', '--until', '40', '--rounds', '1', '--workers', '1', '--sync', 'optimistic'];
  const { stdout, stderr } = cli(['speedup', 'ring', ...flags, '--json'], folder, 600_000);
  const { machine, warnings } = JSON.parse(stdout);
  expect([machine.isBusy, warnings]).toEqual([true, [expect.stringContaining('the machine is busy')]]);
  expect(stderr).toBe(`warning: ${warnings[0]}\n`);
  expect(readFileSync(join(folder, 'speedup.svg'), 'utf8')).toContain('the machine is busy');
});
