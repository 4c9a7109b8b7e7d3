import { InvalidArgumentError, type Command } from 'commander';
import { collectParam, collectText, parseNumber, parseTime } from '../../options/parsers.js';
import { addCdppFlags } from '../../options/cdpp-flags.js';
import type { ProfileFlags } from './profile.js';
import type { SpeedupFlags } from './speedup.js';

const MOST_WORKERS = 64;
const AS_FOR_RUN = 'as for "run"';

export function addLabCommands(program: Command): void {
  addCommand(program, 'profile', 'rank the schedulers, and the ways of copying and saving, on a model')
    .option('--scheduler <file>', 'one of your own to compare too; may be repeated', collectText)
    .option('--copy <file>', 'the same for a function that copies messages', collectText)
    .option('--state-saving <file>', 'the same for a function that copies values', collectText)
    .option('--samples <number>', 'runs of each choice, at least 5 (default: 5)', parseNumber)
    .option('--flame [file]', 'also write a flame graph of the best choice (default: flamegraph.html)')
    .action(async (model: string, flags: ProfileFlags) => (await import('./profile.js')).profileCommand(model, flags));
  const speedup = addCommand(
    program,
    'speedup',
    'draw speedup and efficiency: measured up to the cores, and predicted beyond',
  )
    .option('--workers <numbers>', 'such as 1,2,4,8; a last item ... doubles on to 64 (default: 1,...)', parseWorkers)
    .option('--rounds <number>', 'runs for each measured point (default: 3)', parseNumber)
    .option(
      '--limit <seconds>',
      'for each predicted point, which is then extrapolated (default: 3 runs, or 5 s)',
      parseNumber,
    )
    .option('--memoize', AS_FOR_RUN)
    .option('--history-limit <megabytes>', AS_FOR_RUN, parseNumber)
    .action(async (model: string, flags: SpeedupFlags) => (await import('./speedup.js')).speedupCommand(model, flags));
  for (const flag of ['scheduler', 'copy', 'state-saving', 'allocator', 'relocator']) {
    speedup.option(`--${flag} <name|file>`, AS_FOR_RUN);
  }
  for (const flag of ['sync <protocol>', 'activity <measure>', 'activity-view <view>']) {
    speedup.option(`--${flag}`, AS_FOR_RUN);
  }
}

function addCommand(program: Command, name: string, description: string): Command {
  return addCdppFlags(program.command(name))
    .description(description)
    .argument('<model>', 'a model file, or the name of a built-in model')
    .option('--param <key=value>', AS_FOR_RUN, collectParam)
    .option('--params <file>', AS_FOR_RUN)
    .option('--until <time>', AS_FOR_RUN, parseTime)
    .option('--seed <number>', AS_FOR_RUN, parseNumber)
    .option('--formalism <name>', AS_FOR_RUN)
    .option('--resolution <time>', AS_FOR_RUN, parseNumber)
    .option('--zero-time-limit <steps>', AS_FOR_RUN, parseNumber)
    .option('--out <file>', `for the picture (default: ${name}.svg)`)
    .option('--progress', 'show progress even if standard error is not a terminal')
    .option('--json', 'print the results as one JSON object');
}

export function parseWorkers(text: string): number[] {
  const items = text.split(',').map((item) => item.trim());
  const goesOn = items.length > 1 && ['...', '…'].includes(items[items.length - 1]);
  const counts = (goesOn ? items.slice(0, -1) : items).map((item) => (/^\d+$/.test(item) ? Number(item) : 0));
  if (counts.some((count) => count < 1 || count > MOST_WORKERS)) {
    throw new InvalidArgumentError(`Expected whole numbers from 1 to ${MOST_WORKERS}, such as 1,2,4,8.`);
  }
  for (let next = 2 * Math.max(...counts); goesOn && next <= MOST_WORKERS; next *= 2) counts.push(next);
  return [...new Set(counts)].sort((one, other) => one - other);
}
