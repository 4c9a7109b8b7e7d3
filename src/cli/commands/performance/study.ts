// What `profile` and `speedup` share.
import { accessSync, constants } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UsageError } from '../../../core/errors.js';
import type { Params } from '../../../core/modelling/port-list.js';
import { LoadMonitor, type MachineLoad } from '../../../experiments/timing/machine-load.js';
import { ProcessRunner } from '../../../experiments/timing/process-runner.js';
import { divertPrinting } from '../../../files/writing/printing.js';
import { ModelFile } from '../../../formats/loader/model-file.js';
import type { PortableOptions } from '../../../formats/loader/plug-ins.js';
import { locateModel } from '../../options/model.js';
import { cdppParams, type CdppFlags } from '../../options/cdpp-flags.js';
import { readParams } from '../../options/params-file.js';
import { formatParams, formatShare } from '../../output/format.js';
import { guardOutputs, type Output } from '../../output/guard.js';
import { ProgressLine } from '../../output/progress-line.js';
import { reserveStandardOutput } from '../../output/results.js';

const MAIN = fileURLToPath(new URL('../../entry-points/quiet-main.js', import.meta.url));

export interface StudyFlags
  extends CdppFlags, Pick<PortableOptions, 'seed' | 'formalism' | 'resolution' | 'zeroTimeLimit'> {
  readonly param?: Params;
  readonly params?: string;
  readonly until?: number;
  readonly out?: string;
  readonly progress?: boolean;
  readonly json?: boolean;
}

export interface Study {
  readonly file: ModelFile;
  readonly title: string;
  readonly until: number;
  readonly options: PortableOptions;
  readonly runner: ProcessRunner;
  /** It probes the machine between the runner's runs. */
  readonly monitor: LoadMonitor;
  /** Says what it is busy with. */
  readonly note: (text: string) => void;
  /** Ends the progress line, and prints the results. */
  readonly print: (text: string) => Promise<unknown>;
  /** Runs the model on this thread, without what it prints. */
  readonly quietly: <Result>(action: () => Result | Promise<Result>) => Promise<Result>;
}

export interface LabNeeds {
  /** The most that a run will have. */
  readonly workers: number;
  readonly outputs: readonly Output[];
}

/** `more` are options for every run. */
export async function prepareStudy(
  model: string,
  flags: StudyFlags,
  needs: LabNeeds,
  more: PortableOptions = {},
): Promise<Study> {
  const { params, until, seed, formalism, resolution, zeroTimeLimit } = flags;
  const write = reserveStandardOutput();
  const path = locateModel(model);
  const param = { ...flags.param, ...cdppParams(path, flags) };
  const values = readParams(params, param);
  await guardOutputs(needs.outputs, { model: path, flags, values: Object.values(values) });
  const file = await ModelFile.load(path, values);
  const options = { seed, formalism, resolution, zeroTimeLimit, ...more };
  const given = Object.entries(param).map(([name, value]) => `--param=${name}=${String(value)}`);
  const line = new ProgressLine(flags.progress === true);
  let isMuted = false;
  const note = (text: string): void => {
    const wasMuted = isMuted;
    isMuted = false;
    line.note(text);
    isMuted = wasMuted;
  };
  const monitor = await LoadMonitor.start(Math.min(needs.workers, availableParallelism()));
  divertPrinting(() => isMuted);
  process.once('exit', () => line.clear());
  return {
    ...{ file, options, note, monitor, until: until ?? file.until ?? Infinity },
    title: `${model} ${formatParams(file.params)}`.trimEnd(),
    runner: new ProcessRunner([MAIN, 'run', path, ...given, ...flagsOf({ ...options, params, until })], (own) => {
      note(`running ${own.join(' ') || 'on one core'}`);
      monitor.probeIfDue();
    }),
    print: (text) => (line.clear(), write(text)),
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

/** As `run` takes them. */
export function flagsOf(options: object): string[] {
  return Object.entries(options).flatMap(([name, value]) => {
    const flag = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    return value === undefined ? [] : value === true ? [flag] : [flag, String(value)];
  });
}

/** Before the work, which may take minutes. */
export function checkTarget(flag: string, path: string, ending: string): void {
  if (extname(path).toLowerCase() !== ending) throw new UsageError(`${flag} must end in ${ending}, unlike ${path}`);
  try {
    accessSync(dirname(path), constants.W_OK);
  } catch (cause) {
    throw new UsageError(`${flag}: there is no folder ${dirname(path)} to write in`, { cause });
  }
}
