#!/usr/bin/env node
import { readFileSync, writeSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { framesOf, messageOf, ModelError, UsageError } from '../model/errors.js';
import { collectParam, collectSchedulers, parseNumber, parseTime } from './arguments.js';
import { Interrupted } from './interruption.js';
import { listCommand } from './list.js';
import { runCommand } from './run.js';

const OWN_FILES = new URL('../../', import.meta.url).href;

function createProgram(): Command {
  const { version } = JSON.parse(readFileSync(new URL('../package.json', OWN_FILES), 'utf8')) as { version: string };
  const program = new Command('warpdevs').description('A fast Parallel DEVS simulator').version(version).exitOverride();
  program
    .command('run')
    .description('simulate a model')
    .argument('<model>', 'a .ts, .js or .mjs file, or the name of a built-in model')
    .option('--param <key=value>', 'a parameter for the model; may be repeated', collectParam)
    .option('--until <time>', "the end time, inclusive (default: the model's own, or until all are passive)", parseTime)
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
    .option('--memoize', 'let optimistic workers reuse transitions that were rolled back')
    .option('--history-limit <megabytes>', "for all optimistic workers' history together (default: 256)", parseNumber)
    .option('--check-rollback', 'on one core, roll every step back and repeat it, and stop at the first difference')
    .option(
      '--virtual <seed>',
      'run optimistic workers on one thread, with a fake clock and delays from this seed',
      parseNumber,
    )
    .option('--progress', 'show progress even if standard error is not a terminal')
    .option('--json', 'print the result as one JSON object')
    .action(runCommand);
  program
    .command('list')
    .description('show the built-in models, their parameters and the schedulers')
    .argument('[model]', 'show only this model, which may be a file')
    .action(listCommand);
  return program;
}

/** Only these help with a mistake in a model. */
function isUsersFrame(frame: string): boolean {
  return /[/\\]/.test(frame) && !frame.includes(OWN_FILES) && !/node:|node_modules[/\\]/.test(frame);
}

/** Says what went wrong, and returns the exit status. After Ctrl-C it exits at once. */
function reportFailure(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof Interrupted) {
    // Ctrl-C may have broken off a write, after which that stream never writes again.
    try {
      writeSync(2, 'Interrupted.\n');
    } finally {
      process.exit(130);
    }
  }
  const frames =
    error instanceof UsageError
      ? []
      : framesOf(error).filter((frame) => !(error instanceof ModelError) || isUsersFrame(frame));
  process.stderr.write([`error: ${messageOf(error)}`, ...frames, ''].join('\n'));
  return error instanceof UsageError ? 2 : 1;
}

// A reader such as `head` may leave early.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  process.exit(error.code === 'EPIPE' ? 0 : reportFailure(error)),
);
const status = await createProgram()
  .parseAsync()
  .then(() => 0, reportFailure);
// A model file may have left a timer or a socket open.
for (const stream of [process.stdout, process.stderr]) await new Promise((resolve) => stream.write('', resolve));
process.exit(status);
