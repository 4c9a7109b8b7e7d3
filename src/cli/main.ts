#!/usr/bin/env node
// The `warpdevs` command: runs one of the commands in `commands/`, and turns its errors into a message and a status.
import { writeSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { framesOf, messageOf, ModelError, UsageError } from '../core/errors.js';
import { isUsersFrame, packageVersion } from '../files/own-files.js';
import { Interrupted } from './interruption.js';
import type { CommandSetup } from './options/flags.js';
import { maskMisplacedUrls, maskParserError } from './options/secrets.js';
import { hasStreamFailed, standardError, standardOutput, takeOverPrinting } from './output/standard-streams.js';

/** Each command has a file of its name, which declares its flags and does its work. Only the called one is loaded. */
const COMMANDS = {
  'run [options] <model>': 'simulate a model',
  'sweep [options] <model>': 'run a model over a grid of parameters, and estimate the numbers of its summary',
  'graph [options] <model>': "draw a model's structure",
  'profile [options] <model>': 'rank the schedulers, and the ways of copying and saving, on a model',
  'speedup [options] <model>': 'draw speedup and efficiency: measured up to the cores, and predicted beyond',
  'check [options] <model>': "report a model's errors, and what in it is ignored, without running it",
  'generate [options] <diagram>': 'write a diagram, and those that it uses, as TypeScript',
  'convert [options] <file>': "turn a coupled diagram's structure into a CD++ model, or the other way round",
  'drawlog [options] <log>': 'turn a CD++ log into .drw text and PNG frames',
  'serve [options] [folder]': 'open the workbench: watch, steer and share simulations in the browser',
  'submit [options] <model>': 'run a model on a server, and fetch the results',
  'worker [options]': "offer this machine's cores to a cluster. Whoever can publish there can run code here",
  'list [model]': 'show the built-in models, their parameters and the schedulers',
};

async function runProgram(argv: string[]): Promise<void> {
  const program = new Command('warpdevs').description('A fast Parallel DEVS simulator').version(packageVersion());
  const outputError = (text: string): void => standardError.write(maskParserError(text));
  program.exitOverride().configureOutput({ writeErr: standardError.write, outputError });
  const nameIn = (usage: string): string => usage.split(' ')[0];
  // The name need not come first, as in `warpdevs help run`.
  const called = argv.slice(2).find((word) => Object.keys(COMMANDS).map(nameIn).includes(word));
  for (const [usage, summary] of Object.entries(COMMANDS)) {
    // The other commands only appear in the list, for which their usage is enough.
    const command = program.command(nameIn(usage) === called ? called : usage).description(summary);
    if (command.name() !== called) continue;
    const { default: setUp } = (await import(`./commands/${called}.js`)) as { default: CommandSetup };
    setUp(command);
  }
  await program.parseAsync(argv);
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
  const isShown = (frame: string): boolean => !(error instanceof ModelError) || isUsersFrame(frame);
  const frames = error instanceof UsageError ? [] : framesOf(error).filter(isShown);
  standardError.write([`error: ${messageOf(error)}`, ...frames, ''].join('\n'));
  return error instanceof UsageError ? 2 : 1;
}

takeOverPrinting();
const status = await runProgram(maskMisplacedUrls(process.argv)).then(() => 0, reportFailure);
for (const stream of [standardOutput, standardError]) await stream.flush();
// A model file may have left a timer or a socket open.
process.exit(status === 0 && hasStreamFailed() ? 1 : status);
