// Turns the flags for traces, interrupts and checkpoints into the `ControlOptions` of a run.
import { isatty } from 'node:tty';
import { show, UsageError } from '../../../core/errors.js';
import { findUnknownOption } from '../../../core/names.js';
import { checkpointFolder, isCheckpointName } from '../../../files/checkpoint-folder.js';
import { interruptFile } from '../../../files/interrupt-file.js';
import { traceFile, tracerInto, type OwnFormat } from '../../../files/trace-file.js';
import { writeOutput } from '../../../files/writing/blocking-write.js';
import { importFile, locateFile, looksLikeFile } from '../../../formats/loader/import-file.js';
import type { ControlOptions } from '../../../simulation/options/types.js';
import type { FormatName } from '../../../core/tracing/formats.js';
import type { TraceOptions, Tracer } from '../../../core/tracing/tracer.js';
import { Timescale } from '../../../core/tracing/vcd/timescale.js';
import type { Output } from '../../output/guard.js';
import { STANDARD_INPUT, type RunFlags } from './flags.js';

const BUFFER_CHARACTERS = 1 << 14;

/** Lists the files that the traces and checkpoints will write. */
export function controlOutputsOf({ trace = [], checkpoint }: RunFlags): Output[] {
  return [
    { flag: '--checkpoint', path: checkpoint, holds: isCheckpointName },
    ...trace.map((text) => ({ flag: '--trace', path: splitTrace(text).file, isTrace: true })),
  ];
}

export async function controlOptionsOf(flags: RunFlags): Promise<ControlOptions> {
  const { checkpoint, checkpointEvery: everySeconds, resume } = flags;
  const files = (flags.interrupts ?? []).filter((name) => name !== STANDARD_INPUT);
  if (files.length > 1) throw new UsageError('--interrupts takes one file');
  return {
    tracers: await tracersOf(flags),
    interrupts: files.length === 0 ? undefined : interruptFile(files[0]),
    checkpoints: checkpoint === undefined ? undefined : checkpointFolder(checkpoint, { everySeconds, resume }),
  };
}

async function tracersOf({ trace = [], traceModels, traceOption = {}, json }: RunFlags): Promise<Tracer[]> {
  const mistake = findUnknownOption(traceOption, ['field', 'bits', 'timescale']);
  if (mistake !== undefined) throw new UsageError(`--trace-option: ${mistake}`);
  const options: TraceOptions = {
    ...traceOption,
    models: traceModels?.flatMap((list) => list.split(',').map((path) => path.trim())),
  };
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
export function traceWarningsOf({ trace = [], traceOption, until = Infinity }: RunFlags): string[] {
  if (until === Infinity || !trace.some((text) => splitTrace(text).name === 'vcd')) return [];
  const overflow = new Timescale((traceOption as TraceOptions | undefined)?.timescale).describeOverflow(until);
  return overflow === undefined ? [] : [overflow];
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
