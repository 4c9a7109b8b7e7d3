import { show, UsageError } from '../../../core/errors.js';
import { findUnknownOption } from '../../../core/names.js';
import { checkpointFolder, isCheckpointName } from '../../../files/checkpoint-folder.js';
import { interruptFile } from '../../../files/interrupt-file.js';
import { traceFile, type OwnFormat } from '../../../files/trace-file.js';
import { importFile, locateFile, looksLikeFile } from '../../../formats/loader/import-file.js';
import type { ControlOptions } from '../../../simulation/options/types.js';
import type { FormatName } from '../../../simulation/tracing/formats.js';
import type { TraceOptions, Tracer } from '../../../simulation/tracing/tracer.js';
import { Timescale } from '../../../simulation/tracing/vcd/timescale.js';
import type { Output } from '../../output/guard.js';
import { printedTrace } from './printed-trace.js';

export interface ControlFlags {
  readonly trace?: readonly string[];
  readonly traceModels?: readonly string[];
  readonly traceOption?: Readonly<Record<string, unknown>>;
  readonly interrupts?: readonly string[];
  readonly realTime?: boolean;
  readonly speed?: number;
  readonly checkpoint?: string;
  readonly checkpointEvery?: number;
  readonly resume?: boolean;
}

export const STANDARD_INPUT = '-';

/** Returns the flags for control, and the others. */
export function splitFlags<Flags extends ControlFlags>(
  flags: Flags,
  hasCluster = false,
): [ControlFlags, Omit<Flags, keyof ControlFlags>] {
  const {
    trace,
    traceModels,
    traceOption,
    interrupts,
    realTime,
    speed,
    checkpoint,
    checkpointEvery,
    resume,
    ...others
  } = flags;
  const needs = [
    ['--trace-models', traceModels, '--trace', trace],
    ['--trace-option', traceOption, '--trace', trace],
    ['--speed', speed, '--real-time', realTime],
    ['--interrupts -', interrupts?.find((name) => name === STANDARD_INPUT), '--real-time', realTime],
    ['--checkpoint-every', hasCluster ? undefined : checkpointEvery, '--checkpoint', checkpoint],
    ['--resume', resume, '--checkpoint', checkpoint],
  ] as const;
  for (const [flag, value, needed, neededValue] of needs) {
    if (value !== undefined && neededValue === undefined) throw new UsageError(`${flag} needs ${needed}`);
  }
  return [
    { trace, traceModels, traceOption, interrupts, realTime, speed, checkpoint, checkpointEvery, resume },
    others,
  ];
}

/** The files that these flags write. */
export function controlOutputsOf({ trace = [], checkpoint }: ControlFlags): Output[] {
  return [
    { flag: '--checkpoint', path: checkpoint, holds: isCheckpointName },
    ...trace.map((text) => ({ flag: '--trace', path: splitTrace(text).file, isTrace: true })),
  ];
}

/** `printsTo` is the file descriptor for a trace without a file. */
export async function controlOptionsOf(flags: ControlFlags, printsTo: number): Promise<ControlOptions> {
  const { checkpoint, checkpointEvery: everySeconds, resume } = flags;
  const files = (flags.interrupts ?? []).filter((name) => name !== STANDARD_INPUT);
  if (files.length > 1) throw new UsageError('--interrupts takes one file');
  return {
    tracers: await tracersOf(flags, printsTo),
    interrupts: files.length === 0 ? undefined : interruptFile(files[0]),
    checkpoints: checkpoint === undefined ? undefined : checkpointFolder(checkpoint, { everySeconds, resume }),
  };
}

async function tracersOf(
  { trace = [], traceModels, traceOption = {} }: ControlFlags,
  printsTo: number,
): Promise<Tracer[]> {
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
  const tracers: Tracer[] = [];
  for (const text of trace) {
    const { name, file } = splitTrace(text);
    const format = looksLikeFile(name) ? await loadFormat(name) : (name as FormatName);
    tracers.push(file === undefined ? printedTrace(format, printsTo, options) : traceFile(format, file, options));
  }
  return tracers;
}

/** A model may fall silent before `until`, so a time that a trace cannot hold is only a warning at the start. */
export function traceWarningsOf({ trace = [], traceOption }: ControlFlags, until = Infinity): string[] {
  if (until === Infinity || !trace.some((text) => splitTrace(text).name === 'vcd')) return [];
  const overflow = new Timescale((traceOption as TraceOptions | undefined)?.timescale).describeOverflow(until);
  return overflow === undefined ? [] : [overflow];
}

/** A trace without a file is printed. */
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
