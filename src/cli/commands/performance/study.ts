// What `profile` and `speedup` share. Both study a model by timing `warpdevs run` in child processes.
import { accessSync, constants } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UsageError } from '../../../core/errors.js';
import { LoadMonitor, type MachineLoad } from '../../../experiments/timing/machine-load.js';
import { ProcessRunner } from '../../../experiments/timing/process-runner.js';
import { divertPrinting } from '../../../files/writing/printing.js';
import { ModelFile } from '../../../formats/loader/model-file.js';
import { AS_FOR_RUN, flag, spellFlag, type FlagValues } from '../../options/flags.js';
import { cdppParams, MODEL_FLAGS, readModel } from '../../options/model.js';
import { asForRun, type AnyOptions } from '../../options/run-options.js';
import { formatParams, formatShare } from '../../output/format.js';
import { guardOutputs, type Output } from '../../output/guard.js';
import { PROGRESS_FLAG, ProgressLine } from '../../output/progress-line.js';
import { JSON_FLAG, reserveStandardOutput } from '../../output/results.js';

const MAIN = fileURLToPath(new URL('../../entry-points/quiet-main.js', import.meta.url));

export const STUDY_FLAGS = {
  ...MODEL_FLAGS,
  params: flag.text('<file>', AS_FOR_RUN),
  until: flag.time(AS_FOR_RUN),
  ...asForRun('seed', 'formalism', 'resolution', 'zeroTimeLimit'),
  out: flag.text('<file>', 'for the picture (default: profile.svg)'),
  progress: PROGRESS_FLAG,
  json: JSON_FLAG,
};

export interface Study {
  readonly file: ModelFile;
  readonly title: string;
  readonly until: number;
  /** Runs the model in a child process, with the options that all runs share. */
  readonly runner: ProcessRunner;
  /** Probes the load of the machine between runs. */
  readonly monitor: LoadMonitor;
  readonly line: ProgressLine;
  /** Writes to standard output, which is kept for the results. */
  readonly print: (text: string) => Promise<unknown>;
  /** Drops what the model prints while `action` runs it on this thread. */
  readonly quietly: <Result>(action: () => Result | Promise<Result>) => Promise<Result>;
}

/** Loads the model. `options` are for every run, and `mostWorkers` is the most that any run will have. */
export async function prepareStudy(
  model: string,
  flags: FlagValues<typeof STUDY_FLAGS>,
  options: AnyOptions,
  outputs: readonly Output[],
  mostWorkers: number,
): Promise<Study> {
  const print = reserveStandardOutput();
  const { path, params, inputs } = readModel(model, flags);
  await guardOutputs(outputs, inputs);
  const file = await ModelFile.load(path, params);
  const flagged = Object.entries({ ...flags.param, ...cdppParams(path, flags) });
  const args = [
    ...flagged.map(([name, value]) => `--param=${name}=${String(value)}`),
    ...spellFlags({ ...options, params: flags.params, until: flags.until }),
  ];
  const line = new ProgressLine(flags.progress);
  const monitor = await LoadMonitor.start(Math.min(mostWorkers, availableParallelism()));
  let isMuted = false;
  divertPrinting(() => isMuted);
  process.once('exit', () => line.clear());
  return {
    file,
    title: `${model} ${formatParams(file.params)}`.trimEnd(),
    until: flags.until ?? file.until ?? Infinity,
    runner: new ProcessRunner([MAIN, 'run', path, ...args], (own) => {
      line.note(`running ${own.join(' ') || 'on one core'}`);
      monitor.probeIfDue();
    }),
    monitor,
    line,
    print,
    async quietly(action) {
      isMuted = true;
      try {
        return await action();
      } finally {
        isMuted = false;
        line.clear();
      }
    },
  };
}

export function loadWarnings({ cores, availableShare, isBusy }: MachineLoad): string[] {
  const share = `${formatShare(availableShare)} of ${cores === 1 ? 'one core' : `${cores} cores`}`;
  return isBusy ? [`the machine is busy: only ${share} was to be had, so these times are not reliable`] : [];
}

/** Spells options as the arguments of `run`. */
export function spellFlags(options: object): string[] {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return given.flatMap(([name, value]) => (value === true ? [spellFlag(name)] : [spellFlag(name), String(value)]));
}

/** Checks the name of an output before the study, which may take minutes. */
export function checkTarget(name: string, path: string, ending: string): void {
  if (extname(path).toLowerCase() !== ending) throw new UsageError(`${name} must end in ${ending}, unlike ${path}`);
  try {
    accessSync(dirname(path), constants.W_OK);
  } catch (cause) {
    throw new UsageError(`${name}: there is no folder ${dirname(path)} to write in`, { cause });
  }
}
