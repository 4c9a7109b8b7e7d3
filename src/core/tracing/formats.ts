import { show, UsageError } from '../errors.js';
import { findUnknownOption, hint } from '../names.js';
import { cellTracer } from './cell.js';
import { csvTracer } from './csv.js';
import { jsonLinesTracer } from './json-lines.js';
import type { Format, TraceOptions, Tracer, Write } from './tracer.js';
import { vcdTracer } from './vcd/tracer.js';
import { verboseTracer } from './verbose.js';
import { xmlTracer } from './xml.js';

/** The one list of the built-in trace formats. */
const FORMATS = {
  verbose: verboseTracer,
  xml: xmlTracer,
  cell: cellTracer,
  vcd: vcdTracer,
  csv: csvTracer,
  jsonl: jsonLinesTracer,
} satisfies Record<string, Format>;

/** The name of a built-in trace format. @useDeclaredType */
export type FormatName = keyof typeof FORMATS;

export const FORMAT_NAMES = Object.keys(FORMATS) as FormatName[];

/** The options that only some formats take. `--trace-option` sets them. */
export const FORMAT_OPTIONS = ['field', 'bits', 'timescale'];

/**
 * Creates a tracer, for a simulation's option `tracers`, that passes the text of a trace to `write` piece by piece. It
 * throws if the format or an option is invalid. To write to a file, use `traceFile` from `warpdevs/files`.
 */
export function tracer(format: FormatName, write: Write, options: TraceOptions = {}): Tracer {
  if (!Object.hasOwn(FORMATS, format)) {
    throw new UsageError(`There is no trace format ${show(format)}. ${hint(String(format), FORMAT_NAMES)}`);
  }
  const mistake = findUnknownOption(options, ['models', 'spell', ...FORMAT_OPTIONS]);
  if (mistake !== undefined) throw new UsageError(`Trace options: ${mistake}`);
  if (typeof write !== 'function') throw new UsageError(`A tracer needs a function to write with, not ${show(write)}`);
  return { name: format, models: options.models, ...FORMATS[format](write, options) };
}
