import { Option, type Command } from 'commander';
import { collectParam, parseNumber } from '../options/parsers.js';
import { addCdppFlags } from '../options/cdpp-flags.js';
import type { GraphFlags } from './graph.js';

export function addGraphCommand(program: Command): void {
  addCdppFlags(program.command('graph'))
    .description("draw a model's structure")
    .argument('<model>', 'a model file, or the name of a built-in model')
    .option('--param <key=value>', 'as for "run"', collectParam)
    .option('--params <file>', 'lines of key=value')
    .option('--out <file>', 'a .svg, .dot or .gv file (default: standard output)')
    .addOption(new Option('--format <name>', "(default: by the file's name, or else dot)").choices(['dot', 'svg']))
    .option('--path <path>', 'draw only this component, such as line3.oven')
    .option('--depth <levels>', 'open this many levels (default: as many as stay readable)', parseNumber)
    .option('--group-above <number>', 'group alike siblings where there are more than this (default: 16)', parseNumber)
    .option('--workers <number>', 'colour the models by the worker that would run them', parseNumber)
    .option('--allocator <name|file>', 'for --workers, as for run')
    .action(async (model: string, flags: GraphFlags) => (await import('./graph.js')).graphCommand(model, flags));
}
