import { isatty } from 'node:tty';
import { writeOutput } from '../../../files/writing/blocking-write.js';
import { createTracer, type OwnFormat } from '../../../files/trace-file.js';
import type { FormatName } from '../../../simulation/tracing/formats.js';
import type { TraceOptions, Tracer } from '../../../simulation/tracing/tracer.js';

const BUFFER_CHARACTERS = 1 << 14;

/** A trace on standard output or standard error. */
export function printedTrace(format: FormatName | OwnFormat, descriptor: number, options: TraceOptions): Tracer {
  const room = isatty(descriptor) ? 0 : BUFFER_CHARACTERS;
  let buffer = '';
  const flush = (): void => {
    const text = buffer;
    buffer = '';
    if (text !== '') writeOutput(descriptor, text);
  };
  const inner = createTracer(format, (text) => void ((buffer += text).length > room && flush()), options);
  return {
    name: inner.name,
    models: options.models ?? inner.models,
    start: (run) => inner.start?.(run),
    event: (event) => inner.event(event),
    flush() {
      inner.flush?.();
      flush();
    },
    save() {
      flush();
      return inner.save?.();
    },
    close() {
      try {
        inner.close?.();
      } finally {
        flush();
      }
    },
  };
}
