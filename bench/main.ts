import { fileURLToPath } from 'node:url';
import { Argument, Command, InvalidArgumentError } from 'commander';
import { peer } from './contenders.js';
import { saveResults } from './results-file.js';
import type { Suite } from './suite.js';
import { checkpoints, features, structure } from './suites/features.js';
import { allocation, scale } from './suites/memory.js';
import { micro } from './suites/micro.js';
import { history, memoization, optimistic } from './suites/optimistic.js';
import { activity, allocator, relocation } from './suites/placement.js';
import { factory, headline, lockstep, userModel } from './suites/races.js';
import { schedulers } from './suites/schedulers.js';
import { sweep } from './suites/sweep.js';

const SUITES: Record<string, Suite> = {
  headline,
  factory,
  'user-model': userModel,
  schedulers,
  lockstep,
  optimistic,
  memoization,
  history,
  sweep,
  structure,
  checkpoints,
  features,
  relocation,
  activity,
  allocator,
  allocation,
  scale,
  micro,
};

function parseRounds(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Expected a whole number above 0.');
  return Number(text);
}

async function runSuites(chosen: string[], options: { peer: string[]; rounds: number; out: string }): Promise<void> {
  const settings = { rounds: options.rounds, peers: options.peer.map(peer) };
  for (const name of chosen.includes('all') ? Object.keys(SUITES) : chosen) {
    const { text, data } = await SUITES[name](settings);
    console.log(
      `\n${name}: medians (least–most)\n\n${text}\nSaved to ${saveResults(options.out, name, options.rounds, data)}`,
    );
  }
}

await new Command('npm run bench --')
  .addArgument(new Argument('[suites...]').choices([...Object.keys(SUITES), 'all']).default(['headline']))
  .option('--peer <name=command>', 'an outside program to alternate with', (text, all: string[]) => [...all, text], [])
  .option('--rounds <number>', 'runs of each contender', parseRounds, 7)
  .option('--out <folder>', 'for the results', fileURLToPath(new URL('../results', import.meta.url)))
  .action(runSuites)
  .parseAsync()
  .catch((error: unknown) => {
    console.error(`error: ${error instanceof Error ? error.message : String(error)}`);
    process.exitCode = 1;
  });
