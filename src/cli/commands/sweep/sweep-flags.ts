import type { Command } from 'commander';
import { collectText, parseNumber, parseTime } from '../../options/parsers.js';
import { addClusterFlags } from '../../options/cluster-flags.js';
import type { SweepFlags } from './sweep.js';

export function addSweepCommand(program: Command): void {
  const command = program
    .command('sweep')
    .description('run a model over a grid of parameters, and estimate the numbers of its summary')
    .argument('<model>', 'a model file, or the name of a built-in model')
    .option('--param <key=values>', 'a value, a list a,b,c or a range from..to[:step]; may be repeated', collectText)
    .option('--params <file>', 'lines of key=values')
    .option('--replications <number>', 'runs at each point (default: 10)', parseNumber)
    .option('--confidence <level>', 'of the intervals, between 0 and 1 (default: 0.95)', parseNumber)
    .option('--measure <name>', 'report only this number of the summary; may be repeated', collectText)
    .option(
      '--workers <number>',
      'runs at a time, each on a thread (default: the number of cores, here or on the cluster)',
      parseNumber,
    )
    .option('--out <folder>', 'save each run here as it ends, and then means.csv, runs.csv and plot.svg')
    .option('--resume', 'go on with the sweep in the folder, if there is one')
    .option('--until <time>', 'the end time of each run, as for "run"', parseTime)
    .option('--seed <number>', 'of the first replication; the others count up from it (default: 1)', parseNumber)
    .option('--formalism <name>', 'as for "run"')
    .option('--scheduler <name|file>', 'as for "run"')
    .option('--copy <name|file>', 'as for "run"')
    .option('--resolution <time>', 'as for "run"', parseNumber)
    .option('--zero-time-limit <steps>', 'as for "run"', parseNumber)
    .option('--progress', 'show progress even if standard error is not a terminal')
    .option('--json', 'print the results as one JSON object')
    .action(async (model: string, flags: SweepFlags) => (await import('./sweep.js')).sweepCommand(model, flags));
  addClusterFlags(command);
}
