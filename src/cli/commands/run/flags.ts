import type { Command } from 'commander';
import { collectParam, collectSchedulers, collectText, parseNumber, parseTime } from '../../options/parsers.js';
import { addCdppFlags, addLogFlags } from '../../options/cdpp-flags.js';
import { addClusterFlags } from '../../options/cluster-flags.js';
import { runCommand } from './run.js';

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .description('simulate a model')
    .argument('<model>', 'a .ts, .js, .mjs, .ddml.json or CD++ .ma file, or the name of a built-in model')
    .option('--param <key=value>', 'a parameter for the model; may be repeated', collectParam)
    .option('--params <file>', 'parameters as key=value lines; --param overrides them')
    .option(
      '--until <time>',
      "the end time, inclusive: a number, or hh:mm:ss:mmm in milliseconds (default: the model's own, or until all are passive)",
      parseTime,
    )
    .option('--formalism <name>', 'parallel or classic (default: parallel)')
    .option('--seed <number>', 'for the random streams (default: 1)', parseNumber)
    .option(
      '--scheduler <name|file>',
      'see "warpdevs list"; for workers also a list, a,b,… (default: polymorphic)',
      collectSchedulers,
    )
    .option('--check-scheduler', 'run the scheduler beside a trusted one, and stop at its first wrong answer')
    .option('--copy <name|file>', 'how object messages are copied: deep, none or msgpack (default: deep)')
    .option('--resolution <time>', 'snap every event time to a multiple of this', parseNumber)
    .option('--zero-time-limit <steps>', 'the most steps at one instant', parseNumber)
    .option('--workers <number>', 'split the models over this many workers', parseNumber)
    .option('--threads <number>', 'threads for the workers (default: one each, up to the number of cores)', parseNumber)
    .option('--sync <protocol>', 'optimistic or lockstep (default: whichever suits the model)')
    .option(
      '--state-saving <name|file>',
      'how values are saved for a rollback: deep, msgpack, shallow or assign (default: deep)',
    )
    .option(
      '--allocator <name|file>',
      'partition, blocks, hints, dynamic, a .csv file or code (default: hints, or partition)',
    )
    .option('--save-allocation <file>', 'write where the models are at the end, as CSV')
    .option('--relocator <name|file>', 'none, activity, a .csv file of rules, or code (default: none)')
    .option('--activity-view <view>', 'what is balanced: tracking, prediction, last or future (default: tracking)')
    .option('--activity <measure>', "time, or the models' own (default: time)")
    .option('--save-activity <file>', "write each model's activity and each coupling's messages, as CSV")
    .option('--memoize', 'let optimistic workers reuse transitions that were rolled back')
    .option('--history-limit <megabytes>', "for all optimistic workers' history together (default: 256)", parseNumber)
    .option('--check-rollback', 'on one core, roll every step back and repeat it, and stop at the first difference')
    .option(
      '--virtual <seed>',
      'run optimistic workers on one thread, with a fake clock and delays from this seed',
      parseNumber,
    )
    .option(
      '--trace <format[=file]>',
      'verbose, xml, cell, vcd, csv, jsonl or a file of your own; may be repeated',
      collectText,
    )
    .option('--trace-models <paths>', 'trace only these, such as line.*,sink; may be repeated', collectText)
    .option('--trace-option <key=value>', 'field (cell), bits or timescale (vcd); may be repeated', collectParam)
    .option(
      '--interrupts <file>',
      'lines of "time port value"; in real time, - takes "port value" from standard input',
      collectText,
    )
    .option('--real-time', 'keep pace with the wall clock')
    .option('--speed <factor>', 'for --real-time: units of simulated time to a second (default: 1)', parseNumber)
    .option('--checkpoint <folder>', 'save checkpoints here: at intervals, at the end, and on Ctrl-C')
    .option(
      '--checkpoint-every <seconds>',
      'the wall-clock time between checkpoints (default: 60, and 10 for those of a cluster)',
      parseNumber,
    )
    .option('--resume', 'go on from the newest whole checkpoint, if there is one')
    .option('--progress', 'show progress even if standard error is not a terminal')
    .option('--json', 'print the result as one JSON object')
    .action(runCommand);
  addLogFlags(addCdppFlags(addClusterFlags(command)));
}
