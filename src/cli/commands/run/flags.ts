import { existsSync } from 'node:fs';
import { UsageError } from '../../../core/errors.js';
import { FORMAT_NAMES } from '../../../core/tracing/formats.js';
import { CLUSTER_FLAGS, clusterOf } from '../../options/cluster-flags.js';
import { flag, type Flag, type FlagValues } from '../../options/flags.js';
import { CDPP_FLAGS } from '../../options/model.js';
import { runFlags, withRunOptions } from '../../options/run-options.js';
import { PROGRESS_FLAG } from '../../output/progress-line.js';

/** `--interrupts` takes this in place of a file. */
export const STANDARD_INPUT = '-';
const LOG_FORMATS = ['classic', 'indexed'] as const;

export const RUN_FLAGS = withRunOptions('run', {
  param: flag.pairs('a parameter for the model; may be repeated'),
  params: flag.text('<file>', 'parameters as key=value lines; --param overrides them'),
  until: flag.time(
    "the end time, inclusive: a number, or hh:mm:ss:mmm in milliseconds (default: the model's own, or until all are passive)",
  ),
  ...runFlags('formalism', 'seed'),
  scheduler: { ...runFlags('scheduler').scheduler, parse: collectSchedulers } as Flag<string[]>,
  ...runFlags('checkScheduler', 'copy', 'resolution', 'zeroTimeLimit'),
  ...runFlags('workers', 'threads', 'sync', 'stateSaving', 'allocator'),
  saveAllocation: flag.text('<file>', 'write where the models are at the end, as CSV'),
  ...runFlags('relocator', 'activityView', 'activity'),
  saveActivity: flag.text('<file>', "write each model's activity and each coupling's messages, as CSV"),
  ...runFlags('memoize', 'historyLimit', 'checkRollback'),
  virtual: flag.number('<seed>', 'run optimistic workers on one thread, with a fake clock and delays from this seed'),
  trace: flag.list('<format[=file]>', `${FORMAT_NAMES.join(', ')} or a file of your own; may be repeated`),
  traceModels: flag.list('<paths>', 'trace only these, such as line.*,sink; may be repeated'),
  traceOption: flag.pairs('field (cell), bits or timescale (vcd); may be repeated'),
  interrupts: flag.list('<file>', 'lines of "time port value"; in real time, - takes "port value" from standard input'),
  realTime: flag.switch('keep pace with the wall clock'),
  speed: flag.number('<factor>', 'for --real-time: units of simulated time to a second (default: 1)'),
  checkpoint: flag.text('<folder>', 'save checkpoints here: at intervals, at the end, and on Ctrl-C'),
  checkpointEvery: flag.number(
    '<seconds>',
    'the wall-clock time between checkpoints (default: 60, and 10 for those of a cluster)',
  ),
  resume: flag.switch('go on from the newest whole checkpoint, if there is one'),
  dumpCode: flag.text('<folder>', 'write the generated code here, formatted to be read'),
  progress: PROGRESS_FLAG,
  json: flag.switch('print the result as one JSON object'),
  ...CLUSTER_FLAGS,
  ...CDPP_FLAGS,
  log: flag.text('<file>', "for a CD++ model: write CD++'s message log"),
  logFormat: flag.choice('<layout>', 'one file, or an index and a file for each model (default: classic)', LOG_FORMATS),
  output: flag.text('<file>', "for a CD++ model: write CD++'s output file"),
});

export type RunFlags = FlagValues<typeof RUN_FLAGS>;

/** Refuses a flag that is given without another that it needs. */
export function checkRunFlags(flags: RunFlags): void {
  const { trace, realTime, checkpoint } = flags;
  const cluster = clusterOf(flags);
  const needs = [
    ['--trace-models', flags.traceModels, '--trace', trace],
    ['--trace-option', flags.traceOption, '--trace', trace],
    ['--speed', flags.speed, '--real-time', realTime],
    ['--interrupts -', flags.interrupts?.find((name) => name === STANDARD_INPUT), '--real-time', realTime],
    ['--checkpoint-every', flags.checkpointEvery, '--checkpoint', checkpoint ?? cluster],
    ['--resume', flags.resume, '--checkpoint', checkpoint],
  ] as const;
  for (const [name, value, needed, neededValue] of needs) {
    if (value !== undefined && neededValue === undefined) throw new UsageError(`${name} needs ${needed}`);
  }
  if (flags.dumpCode !== undefined && cluster !== undefined) {
    throw new UsageError('--dump-code cannot be used with --cluster. With --workers alone, the code is the same');
  }
}

/** Adds one scheduler, or several with commas between them, unless those are part of a file's name. */
function collectSchedulers(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...(existsSync(text) ? [text] : text.split(',').map((name) => name.trim()))];
}
