#!/usr/bin/env node
import { writeSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { framesOf, messageOf, ModelError, UsageError } from '../core/errors.js';
import { isUsersFrame, packageVersion } from '../files/own-files.js';
import { addGraphCommand } from './commands/graph-flags.js';
import { listCommand } from './commands/list.js';
import { addModelFileCommands } from './commands/model-file-flags.js';
import { addLabCommands } from './commands/performance/lab-flags.js';
import { addRunCommand } from './commands/run/flags.js';
import { addServerCommands } from './commands/server-flags.js';
import { addSweepCommand } from './commands/sweep/sweep-flags.js';
import { Interrupted } from './interruption.js';
import { addCdppCommands } from './options/cdpp-flags.js';
import { addWorkerCommand } from './options/cluster-flags.js';
import { maskParserError, maskMisplacedUrls } from './options/secrets.js';
import {
  hasStreamFailed,
  neverBlockOnPrinting,
  onStreamLost,
  standardError,
  standardOutput,
  takeOverPrinting,
} from './output/standard-streams.js';

function createProgram(): Command {
  const program = new Command('warpdevs')
    .description('A fast Parallel DEVS simulator')
    .version(packageVersion())
    .exitOverride();
  program.configureOutput({
    writeErr: standardError.write,
    outputError: (text, write) => write(maskParserError(text)),
  });
  addRunCommand(program);
  addSweepCommand(program);
  addGraphCommand(program);
  addLabCommands(program);
  addModelFileCommands(program);
  addCdppCommands(program);
  addServerCommands(program);
  addWorkerCommand(program);
  program
    .command('list')
    .description('show the built-in models, their parameters and the schedulers')
    .argument('[model]', 'show only this model, which may be a file')
    .action(listCommand);
  return program;
}

function prepareStreams(command: Command): void {
  const isServer = ['serve', 'worker'].includes(command.name());
  if (isServer || command.getOptionValue('cluster') !== undefined) neverBlockOnPrinting();
  // Other commands have an end, and finish their files first.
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
const status = await createProgram()
  .hook('preAction', (_, command) => prepareStreams(command))
  .parseAsync(maskMisplacedUrls(process.argv))
  .then(() => 0, reportFailure);
for (const stream of [standardOutput, standardError]) await stream.flush();
// A model file may have left a timer or a socket open.
process.exit(status === 0 && hasStreamFailed() ? 1 : status);
