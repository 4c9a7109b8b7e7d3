import { basename } from 'node:path';
import { show, UsageError } from '../core/errors.js';
import { tracer, type FormatName } from '../core/tracing/formats.js';
import type { TraceOptions, Tracer, Write } from '../core/tracing/tracer.js';
import { TextFile, type Mark } from './writing/text-file.js';

/** A user's trace format: given a function that writes text, it returns a tracer. */
export type OwnFormat = (write: Write) => Tracer;

/**
 * Returns a tracer that streams to a file, for the `tracers` option of a simulation. `format` is the name of a built-in
 * format, or a function that makes a tracer. When a run resumes from a checkpoint, the file carries on with no gap and
 * no repeat.
 */
export function traceFile(format: FormatName | OwnFormat, path: string, options: TraceOptions = {}): Tracer {
  if (typeof path !== 'string') throw new UsageError(`traceFile() takes a format and a path, not ${show(path)}`);
  const file = new TextFile(path);
  const inner = tracerInto(file, format, options);
  return {
    ...inner,
    name: `${inner.name ?? ''} of ${JSON.stringify(inner.models ?? 'all')} in ${basename(path)}`,
    start({ root, isResumed, saved }) {
      const [mark, own] = (saved ?? []) as [Mark?, unknown?];
      file.open(mark, isResumed);
      inner.start?.({ root, isResumed, saved: own });
    },
    save() {
      const own = inner.save?.() ?? null;
      return [file.mark(), own];
    },
  };
}

/** Makes a tracer whose text goes to a buffered `sink`, which is flushed and closed along with the tracer. */
export function tracerInto(
  sink: Pick<TextFile, 'write' | 'flush' | 'close'>,
  format: FormatName | OwnFormat,
  options: TraceOptions,
): Tracer {
  const inner = createTracer(format, sink.write, options);
  return {
    name: inner.name,
    models: options.models ?? inner.models,
    start: (run) => inner.start?.(run),
    event: (event) => inner.event(event),
    flush() {
      inner.flush?.();
      sink.flush();
    },
    save() {
      sink.flush();
      return inner.save?.();
    },
    close() {
      try {
        inner.close?.();
      } finally {
        sink.close();
      }
    },
  };
}

function createTracer(format: FormatName | OwnFormat, write: Write, options: TraceOptions): Tracer {
  if (typeof format !== 'function') return tracer(format, write, options);
  const made = format(write) as Partial<Tracer> | undefined;
  if (typeof made?.event === 'function') return made as Tracer;
  throw new UsageError(`A format of your own must return an object with an event method, not ${show(made)}`);
}
