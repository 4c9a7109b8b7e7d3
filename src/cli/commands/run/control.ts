// Turns the flags for traces, CD++ logs, interrupts and checkpoints into the `ControlOptions` of a run.
import { isatty } from 'node:tty';
import { show, UsageError } from '../../../core/errors.js';
import type { Params } from '../../../core/modelling/port-list.js';
import { findUnknownOption } from '../../../core/names.js';
import { FORMAT_OPTIONS, type FormatName } from '../../../core/tracing/formats.js';
import type { TraceOptions, Tracer } from '../../../core/tracing/tracer.js';
import { Timescale } from '../../../core/tracing/vcd/timescale.js';
import { checkpointFolder, isCheckpointName } from '../../../files/checkpoint-folder.js';
import { interruptFile } from '../../../files/interrupt-file.js';
import { traceFile, tracerInto, type OwnFormat } from '../../../files/trace-file.js';
import { writeOutput } from '../../../files/writing/blocking-write.js';
import { importFile, locateFile, looksLikeFile } from '../../../formats/loader/import-file.js';
import type { ControlOptions } from '../../../simulation/options/types.js';
import type { Output } from '../../output/guard.js';
import { warn } from '../../output/results.js';
import { STANDARD_INPUT, type RunFlags } from './flags.js';

const BUFFER_CHARACTERS = 1 << 14;

export interface ControlPlan {
  readonly outputs: readonly Output[];
  /** Creates files, so call it only once the outputs have passed `guardOutputs`. */
  open(): Promise<ControlOptions>;
}

export async function planControl(path: string, params: Params, flags: RunFlags): Promise<ControlPlan> {
  const { trace = [], checkpoint, checkpointEvery: everySeconds, resume } = flags;
  const hasLogs = (flags.log ?? flags.logFormat ?? flags.output) !== undefined;
  const logs = hasLogs ? await (await import('./cdpp-logs.js')).planLogs(path, params, flags) : undefined;
  const outputs = [
    { flag: '--checkpoint', path: checkpoint, holds: isCheckpointName },
    ...trace.map((text) => ({ flag: '--trace', path: splitTrace(text).file, isTrace: true })),
    ...(logs?.outputs ?? []),
  ];
  const open = async (): Promise<ControlOptions> => {
    const files = (flags.interrupts ?? []).filter((name) => name !== STANDARD_INPUT);
    if (files.length > 1) throw new UsageError('--interrupts takes one file');
    const tracers = await tracersOf(flags);
    const interrupts = files.length === 0 ? undefined : interruptFile(files[0]);
    const checkpoints = checkpoint === undefined ? undefined : checkpointFolder(checkpoint, { everySeconds, resume });
    warnOfVcdOverflow(flags);
    return { tracers: [...tracers, ...(logs?.tracers() ?? [])], interrupts, checkpoints };
  };
  return { outputs, open };
}

async function tracersOf({ trace = [], traceModels, traceOption = {}, json }: RunFlags): Promise<Tracer[]> {
  const mistake = findUnknownOption(traceOption, FORMAT_OPTIONS);
  if (mistake !== undefined) throw new UsageError(`--trace-option: ${mistake}`);
  const models = traceModels?.flatMap((list) => list.split(',').map((path) => path.trim()));
  const options: TraceOptions = { ...traceOption, models };
  const printed = trace.filter((text) => splitTrace(text).file === undefined);
  if (printed.length > 1) {
    throw new UsageError(`--trace ${printed[1]}: standard output is in use already; give this trace a file of its own`);
  }
  // With --json, standard output is kept for the report.
  const printsTo = json === true ? 2 : 1;
  const tracers: Tracer[] = [];
  for (const text of trace) {
    const { name, file } = splitTrace(text);
    const format = looksLikeFile(name) ? await loadFormat(name) : (name as FormatName);
    tracers.push(file === undefined ? printedTrace(format, printsTo, options) : traceFile(format, file, options));
  }
  return tracers;
}

/** An end time that a VCD trace cannot hold only gets a warning, since the model may become passive before then. */
function warnOfVcdOverflow({ trace = [], traceOption, until = Infinity }: RunFlags): void {
  if (until === Infinity || !trace.some((text) => splitTrace(text).name === 'vcd')) return;
  const overflow = new Timescale((traceOption as TraceOptions | undefined)?.timescale).describeOverflow(until);
  if (overflow !== undefined) warn([overflow]);
}

/** Splits `format=file`. A trace without a file, or with `-` for one, is printed. */
function splitTrace(text: string): { name: string; file: string | undefined } {
  const [, name, file = '-'] = /^([^=]*)(?:=(.*))?$/s.exec(text) as string[];
  return { name, file: file === '-' ? undefined : file };
}

async function loadFormat(name: string): Promise<OwnFormat> {
  const path = locateFile(name, 'tracer');
  const { default: exported } = await importFile(path);
  if (typeof exported === 'function') return exported as OwnFormat;
  throw new UsageError(`${path} must export, by default, a function from write to a tracer, not ${show(exported)}`);
}

/** Writes a trace to standard output or standard error, through a buffer unless that is a terminal. */
function printedTrace(format: FormatName | OwnFormat, descriptor: number, options: TraceOptions): Tracer {
  const room = isatty(descriptor) ? 0 : BUFFER_CHARACTERS;
  let buffer = '';
  const flush = (): void => {
    const text = buffer;
    buffer = '';
    if (text !== '') writeOutput(descriptor, text);
  };
  const write = (text: string): void => {
    buffer += text;
    if (buffer.length > room) flush();
  };
  return tracerInto({ write, flush, close: flush }, format, options);
}
