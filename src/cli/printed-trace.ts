import { writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { createTracer, type OwnFormat } from '../files/trace-file.js';
import type { FormatName } from '../tracing/formats.js';
import type { TraceOptions, Tracer } from '../tracing/tracer.js';

const BUFFER_CHARACTERS = 1 << 14;
const NAP = new Int32Array(new SharedArrayBuffer(4));

/** It waits for a slow reader. A stream would queue the whole trace, since a run gives the event loop no turn. */
export function printedTrace(format: FormatName | OwnFormat, descriptor: number, options: TraceOptions): Tracer {
  const room = isatty(descriptor) ? 0 : BUFFER_CHARACTERS;
  let buffer = '';
  const flush = (): void => {
    const text = buffer;
    buffer = '';
    writeAll(descriptor, Buffer.from(text));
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

function writeAll(descriptor: number, bytes: Buffer): void {
  for (let at = 0; at < bytes.length;) {
    try {
      at += writeSync(descriptor, bytes, at);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // A reader such as `head` may leave early.
      if (code === 'EPIPE') process.exit(0);
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(NAP, 0, 0, 1);
    }
  }
}
