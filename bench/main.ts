import { fileURLToPath } from 'node:url';
import { Argument, Command, InvalidArgumentError } from 'commander';
import { peer } from './contenders.js';
import { drawFlameGraph } from './flame-graphs.js';
import { saveResults } from './results-file.js';
import type { Suite } from './suite.js';
import { cells } from './suites/cells.js';
import { cluster, clusterCurve, clusterSweep } from './suites/cluster.js';
import { diagrams } from './suites/diagrams.js';
import { editor } from './suites/editor.js';
import { checkpoints, features, structure } from './suites/features.js';
import { allocation, scale } from './suites/memory.js';
import { micro } from './suites/micro.js';
import { history, memoization, optimistic } from './suites/optimistic.js';
import { activity, allocator, relocation } from './suites/placement.js';
import { factory, headline, lockstep, userModel } from './suites/races.js';
import { schedulers } from './suites/schedulers.js';
import { sweep } from './suites/sweep.js';
import { governor, panning, serverMemory, watching } from './suites/workbench.js';
import { FIRE_300, HEADLINE } from './workloads.js';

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
  cells,
  diagrams,
  editor,
  allocation,
  scale,
  watching,
  governor,
  panning,
  'server-memory': serverMemory,
  cluster,
  'cluster-sweep': clusterSweep,
  'cluster-curve': clusterCurve,
  micro,
};

function parseRounds(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Expected a whole number above 0.');
  return Number(text);
}

interface Options {
  readonly peer: readonly string[];
  readonly rounds?: number;
  readonly out: string;
  readonly quick?: boolean;
}

async function runSuites(chosen: string[], { peer: commands, rounds, out, quick = false }: Options): Promise<void> {
  const peers = commands.map(peer);
  for (const name of chosen.includes('all') ? Object.keys(SUITES) : chosen) {
    const settings = { peers, out, rounds: rounds ?? (quick ? 1 : name === 'figures' ? 3 : 7) };
    if (name === 'figures') {
      console.log((await import('./figures/index.js')).drawFigures(settings, quick, out));
      continue;
    }
    if (name === 'flame') {
      for (const workload of quick ? [FIRE_300] : HEADLINE) console.log(`Saved to ${drawFlameGraph(workload, out)}`);
      continue;
    }
    const { text, data } = await SUITES[name](settings);
    console.log(
      `\n${name}: medians (least–most)\n\n${text}\nSaved to ${saveResults(out, name, settings.rounds, data)}`,
    );
  }
}

await new Command('npm run bench --')
  .addArgument(
    new Argument('[suites...]').choices([...Object.keys(SUITES), 'all', 'figures', 'flame']).default(['headline']),
  )
  .option('--peer <name=command>', 'an outside program to alternate with', (text, all: string[]) => [...all, text], [])
  .option('--rounds <number>', 'runs of each contender (default: 7, or 3 for figures)', parseRounds)
  .option('--quick', 'one round, for figures also fewer and smaller runs, and for flame only fire 300')
  .option('--out <folder>', 'for the results', fileURLToPath(new URL('../results', import.meta.url)))
  .action(runSuites)
  .parseAsync()
  .catch((error: unknown) => {
    console.error(`error: ${error instanceof Error ? error.message : String(error)}`);
    process.exitCode = 1;
  });
