// The commands that work on a model's files, and run nothing.
import type { Command } from 'commander';
import { collectParam } from '../options/parsers.js';
import { addCdppFlags } from '../options/cdpp-flags.js';
import type { CheckFlags } from './check.js';
import type { ConvertFlags } from './convert.js';
import type { GenerateFlags } from './generate.js';

export function addModelFileCommands(program: Command): void {
  addCdppFlags(program.command('check'))
    .description("report a model's errors, and what in it is ignored, without running it")
    .argument('<model>', 'a .ddml.json diagram, a CD++ .ma file, or any other model')
    .option('--param <key=value>', 'as for "run"', collectParam)
    .action(async (model: string, flags: CheckFlags) => (await import('./check.js')).checkCommand(model, flags));
  program
    .command('generate')
    .description('write a diagram, and those that it uses, as TypeScript')
    .argument('<diagram>', 'a .ddml.json file')
    .option('--out <folder>', '(default: beside each diagram)')
    .option('--force', 'overwrite files that were edited')
    .action(async (file: string, flags: GenerateFlags) => (await import('./generate.js')).generateCommand(file, flags));
  program
    .command('convert')
    .description("turn a coupled diagram's structure into a CD++ model, or the other way round")
    .argument('<file>', 'a .ddml.json or .ma file')
    .option('--out <file>', '(default: beside it, with the other ending)')
    .option('--classes <file>', 'for a CD++ model: a .ts or .js file that exports its atomic classes')
    .option('--force', 'overwrite files that exist')
    .action(async (file: string, flags: ConvertFlags) => (await import('./convert.js')).convertCommand(file, flags));
}
