import type { Format } from './tracer.js';
import { toJson } from './value-text.js';

/** Writes each event as a JSON object on a line of its own. */
export const jsonLinesTracer: Format = (write) => ({
  event({ time, step, path, kind, inputs, outputs, state, next }) {
    write(`${toJson({ time, step, path, kind, inputs, outputs, state, next })}\n`);
  },
  save: () => true,
});
