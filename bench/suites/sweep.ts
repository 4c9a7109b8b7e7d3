import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { CLI, runNode } from '../contenders.js';
import { spreadOf } from '../statistics.js';
import type { Suite } from '../suite.js';
import { milliseconds, table, times } from '../tables.js';

const MODEL = fileURLToPath(new URL('../../docs/examples/queue.ts', import.meta.url));
const FLAGS = ['--param', 'load=0.5..0.8:0.1', '--replications', '10', '--until', '300000', '--json'];
const NEEDED_SPEED_UP = 1.7;

export const sweep: Suite = ({ rounds }) =>
  timeSweeps({ '1 worker': ['--workers', '1'], '2 workers': ['--workers', '2'] }, rounds);

/** The whole process of a sweep of the M/M/1 queue, in ways that are given by their flags. The second is judged. */
export async function timeSweeps(
  ways: Readonly<Record<string, readonly string[]>>,
  rounds: number,
  pauseMs = 0,
): Promise<Awaited<ReturnType<Suite>>> {
  const samples = Object.keys(ways).map((): number[] => []);
  const answers = new Set<string>();
  for (let round = 0; round < rounds; round++) {
    for (const [index, flags] of Object.values(ways).entries()) {
      await sleep(pauseMs);
      const startedMs = performance.now();
      answers.add(runNode([CLI, 'sweep', MODEL, ...FLAGS, ...flags]).stdout);
      samples[index].push((performance.now() - startedMs) / 1000);
    }
  }
  if (answers.size > 1) throw new Error('The sweeps gave different results');
  const data = Object.keys(ways).map((way, index) => ({ way, seconds: spreadOf(samples[index]) }));
  const speedUps = data.map(({ seconds }) => data[0].seconds.median / seconds.median);
  const rows = data.map(({ way, seconds }, index) => [way, milliseconds(seconds), times(speedUps[index])]);
  const verdict = `Two workers ${speedUps[1] >= NEEDED_SPEED_UP ? 'reach' : 'miss'} the ${times(NEEDED_SPEED_UP)} needed.\n`;
  return { text: table(['run by', 'whole process, ms', 'speed-up'], rows) + verdict, data };
}
