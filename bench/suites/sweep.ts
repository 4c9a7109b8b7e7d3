import { fileURLToPath } from 'node:url';
import { CLI, runNode } from '../contenders.js';
import { spreadOf } from '../statistics.js';
import type { Suite } from '../suite.js';
import { milliseconds, table, times } from '../tables.js';

const MODEL = fileURLToPath(new URL('../../docs/examples/queue.ts', import.meta.url));
const FLAGS = ['--param', 'load=0.5..0.8:0.1', '--replications', '10', '--until', '300000', '--json'];
const WORKERS = [1, 2];
const NEEDED_SPEED_UP = 1.7;

/** The whole process of a sweep of the M/M/1 queue, on one worker and on two. */
export const sweep: Suite = ({ rounds }) => {
  const samples = WORKERS.map((): number[] => []);
  const answers = new Set<string>();
  for (let round = 0; round < rounds; round++) {
    for (const [index, workers] of WORKERS.entries()) {
      const startedMs = performance.now();
      answers.add(runNode([CLI, 'sweep', MODEL, ...FLAGS, '--workers', String(workers)]).stdout);
      samples[index].push((performance.now() - startedMs) / 1000);
    }
  }
  if (answers.size > 1) throw new Error('The sweeps gave different results');
  const data = WORKERS.map((workers, index) => ({ workers, seconds: spreadOf(samples[index]) }));
  const speedUps = data.map(({ seconds }) => data[0].seconds.median / seconds.median);
  const rows = data.map(({ workers, seconds }, index) => [
    String(workers),
    milliseconds(seconds),
    times(speedUps[index]),
  ]);
  const verdict = `Two workers ${speedUps[1] >= NEEDED_SPEED_UP ? 'reach' : 'miss'} the ${times(NEEDED_SPEED_UP)} needed.\n`;
  return { text: table(['workers', 'whole process, ms', 'speed-up'], rows) + verdict, data };
};
