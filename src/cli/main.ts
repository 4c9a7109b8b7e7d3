#!/usr/bin/env node
// The `warpdevs` command: runs one of the commands in `commands/`, and turns its errors into a message and a status.
import { writeSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { framesOf, messageOf, ModelError, UsageError } from '../core/errors.js';
import { isUsersFrame, packageVersion } from '../files/own-files.js';
import { COMMANDS, SUMMARIES } from './commands/index.js';
import { Interrupted } from './interruption.js';
import { defineCommand } from './options/flags.js';
import { maskMisplacedUrls, maskParserError } from './options/secrets.js';
import {
  hasStreamFailed,
  neverBlockOnPrinting,
  onStreamLost,
  standardError,
  standardOutput,
  takeOverPrinting,
} from './output/standard-streams.js';

async function runProgram(argv: string[]): Promise<void> {
  const program = new Command('warpdevs').description('A fast Parallel DEVS simulator').version(packageVersion());
  program.exitOverride().hook('preAction', (_, command) => prepareStreams(command));
  program.configureOutput({
    writeErr: standardError.write,
    outputError: (text, write) => write(maskParserError(text)),
  });
  // The name need not come first, as in `warpdevs help run`.
  const called = argv.slice(2).find((word) => Object.hasOwn(COMMANDS, word));
  for (const [usage, summary] of Object.entries(SUMMARIES)) {
    // The other commands only appear in the list, for which their usage is enough.
    if (usage.split(' ')[0] !== called) program.command(usage).description(summary);
    else defineCommand(program.command(called).description(summary), (await COMMANDS[called]()).command);
  }
  await program.parseAsync(argv);
}

function prepareStreams(command: Command): void {
  const isServer = ['serve', 'worker'].includes(command.name());
  if (isServer || command.getOptionValue('cluster') !== undefined) neverBlockOnPrinting();
  // A server stops if it cannot write its log. Other commands end by themselves, and finish their files first.
  if (isServer) onStreamLost(() => standardOutput.loss === 'failed' && process.emit('SIGTERM'));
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
  standardError.write([`error: ${messageOf(error)}`, ...frames, ''].join('\n'));
  return error instanceof UsageError ? 2 : 1;
}

takeOverPrinting();
const status = await runProgram(maskMisplacedUrls(process.argv)).then(() => 0, reportFailure);
for (const stream of [standardOutput, standardError]) await stream.flush();
// A model file may have left a timer or a socket open.
process.exit(status === 0 && hasStreamFailed() ? 1 : status);
