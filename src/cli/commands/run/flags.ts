import { UsageError } from '../../../core/errors.js';
import { CDPP_FLAGS } from '../../options/cdpp-flags.js';
import { CLUSTER_FLAGS } from '../../options/cluster-flags.js';
import { choiceFlag, flag, switchFlag, type Flag, type FlagValues } from '../../options/flags.js';
import { collectParam, collectSchedulers, collectText, parseNumber, parseTime } from '../../options/parsers.js';
import { runFlags, withRunOptions } from '../../options/run-options.js';
import { PROGRESS_FLAG } from '../../output/progress-line.js';

/** `--interrupts` takes this in place of a file. */
export const STANDARD_INPUT = '-';

export const RUN_FLAGS = withRunOptions('run', {
  param: flag('<key=value>', 'a parameter for the model; may be repeated', collectParam),
  params: flag('<file>', 'parameters as key=value lines; --param overrides them'),
  until: flag(
    '<time>',
    "the end time, inclusive: a number, or hh:mm:ss:mmm in milliseconds (default: the model's own, or until all are passive)",
    parseTime,
  ),
  ...runFlags('formalism', 'seed'),
  scheduler: { ...runFlags('scheduler').scheduler, parse: collectSchedulers } as Flag<string[]>,
  ...runFlags('checkScheduler', 'copy', 'resolution', 'zeroTimeLimit'),
  ...runFlags('workers', 'threads', 'sync', 'stateSaving', 'allocator'),
  saveAllocation: flag('<file>', 'write where the models are at the end, as CSV'),
  ...runFlags('relocator', 'activityView', 'activity'),
  saveActivity: flag('<file>', "write each model's activity and each coupling's messages, as CSV"),
  ...runFlags('memoize', 'historyLimit', 'checkRollback'),
  virtual: flag(
    '<seed>',
    'run optimistic workers on one thread, with a fake clock and delays from this seed',
    parseNumber,
  ),
  trace: flag(
    '<format[=file]>',
    'verbose, xml, cell, vcd, csv, jsonl or a file of your own; may be repeated',
    collectText,
  ),
  traceModels: flag('<paths>', 'trace only these, such as line.*,sink; may be repeated', collectText),
  traceOption: flag('<key=value>', 'field (cell), bits or timescale (vcd); may be repeated', collectParam),
  interrupts: flag(
    '<file>',
    'lines of "time port value"; in real time, - takes "port value" from standard input',
    collectText,
  ),
  realTime: switchFlag('keep pace with the wall clock'),
  speed: flag('<factor>', 'for --real-time: units of simulated time to a second (default: 1)', parseNumber),
  checkpoint: flag('<folder>', 'save checkpoints here: at intervals, at the end, and on Ctrl-C'),
  checkpointEvery: flag(
    '<seconds>',
    'the wall-clock time between checkpoints (default: 60, and 10 for those of a cluster)',
    parseNumber,
  ),
  resume: switchFlag('go on from the newest whole checkpoint, if there is one'),
  dumpCode: flag('<folder>', 'write the generated code here, formatted to be read'),
  progress: PROGRESS_FLAG,
  json: switchFlag('print the result as one JSON object'),
  ...CLUSTER_FLAGS,
  ...CDPP_FLAGS,
  log: flag('<file>', "for a CD++ model: write CD++'s message log"),
  logFormat: choiceFlag('<layout>', 'one file, or an index and a file for each model (default: classic)', [
    'classic',
    'indexed',
  ]),
  output: flag('<file>', "for a CD++ model: write CD++'s output file"),
});

export type RunFlags = FlagValues<typeof RUN_FLAGS>;

/** Refuses a flag that is given without another that it needs. */
export function checkRunFlags(flags: RunFlags): void {
  const { trace, realTime, checkpoint } = flags;
  const needs = [
    ['--trace-models', flags.traceModels, '--trace', trace],
    ['--trace-option', flags.traceOption, '--trace', trace],
    ['--speed', flags.speed, '--real-time', realTime],
    ['--interrupts -', flags.interrupts?.find((name) => name === STANDARD_INPUT), '--real-time', realTime],
    ['--checkpoint-every', flags.checkpointEvery, '--checkpoint', checkpoint ?? flags.cluster],
    ['--resume', flags.resume, '--checkpoint', checkpoint],
  ] as const;
  for (const [name, value, needed, neededValue] of needs) {
    if (value !== undefined && neededValue === undefined) throw new UsageError(`${name} needs ${needed}`);
  }
  if (flags.dumpCode !== undefined && flags.cluster !== undefined) {
    throw new UsageError('--dump-code cannot be used with --cluster. With --workers alone, the code is the same');
  }
}
