import { InvalidArgumentError, Option, type Command } from 'commander';
import { collectParam, collectText, parseNumber, parseTime } from '../options/parsers.js';
import { addCdppFlags } from '../options/cdpp-flags.js';
import { addClusterFlags } from '../options/cluster-flags.js';
import type { ServeFlags } from './serve.js';
import type { SubmitFlags } from './submit/submit.js';

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    const number = parseNumber(text);
    if (Number.isInteger(number) && number >= least && number <= most) return number;
    throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`);
  };
}

export function addServerCommands(program: Command): void {
  const serve = program
    .command('serve')
    .description('open the workbench: watch, steer and share simulations in the browser')
    .argument('[folder]', 'with the model files; the runs are kept in its .warpdevs', '.')
    .option('--port <number>', '0 takes any free one (default: 4780, or any if that is taken)', wholeNumber(0, 65535))
    .option('--host <address>', 'to listen on; whoever has the token can run code here', '127.0.0.1')
    .option('--allow-host <name>', 'a name that the server is reached by; may be repeated', collectText)
    .option('--runs <number>', 'the runs that are live at once; others queue', wholeNumber(1, 200), 4)
    .option('--memory <megabytes>', 'for each run', wholeNumber(128, 1e6), 2048)
    .option('--stall <seconds>', 'end a run whose setup, or one step, takes longer', wholeNumber(1, 1e6), 120)
    .option('--upload <megabytes>', 'the most that one submission may send', wholeNumber(1, 1000), 16)
    .action(async (folder: string, flags: ServeFlags) => (await import('./serve.js')).serveCommand(folder, flags));
  addClusterFlags(serve);
  addCdppFlags(program.command('submit'))
    .description('run a model on a server, and fetch the results')
    .argument('<model>', 'a model file, or the name of a built-in model')
    .requiredOption('--server <url>', 'as "serve" prints it; without its token, WARPDEVS_TOKEN is used')
    .option('--file <path>', 'another file that the model reads; may be repeated', collectText)
    .option('--param <key=value>', 'as for "run"', collectParam)
    .option('--params <file>', 'lines of key=value')
    .option('--until <time>', 'as for "run"', parseTime)
    .option('--seed <number>', 'as for "run"', parseNumber)
    .addOption(new Option('--formalism <name>', 'as for "run"').choices(['parallel', 'classic']))
    .option('--resolution <time>', 'as for "run"', parseNumber)
    .option('--scheduler <name>', 'a built-in one')
    .option('--workers <number>', 'on the server', wholeNumber(1, 64))
    .addOption(new Option('--sync <protocol>', 'as for "run"').choices(['optimistic', 'lockstep']))
    .addOption(new Option('--relocator <name>', 'as for "run"').choices(['none', 'activity']))
    .option('--record <file>', 'film its cells or its map, and save the recording as this .warprec file')
    .option('--json', 'print one JSON object')
    .option('--progress', 'show progress even if standard error is no terminal')
    .action(async (model: string, flags: SubmitFlags) =>
      (await import('./submit/submit.js')).submitCommand(model, flags),
    );
}
