import { csvRow } from './escaping.js';
import type { Format } from './tracer.js';
import { valueToText } from './value-text.js';

/** For each event, writes a row for each message and each field, and one for the time of the model's next event. */
export const csvTracer: Format = (write, options) => ({
  start({ saved }) {
    if (saved === undefined) write(csvRow(['time', 'step', 'model', 'kind', 'item', 'name', 'value']));
  },
  event({ time, step, path, kind, inputs, outputs, state, next }) {
    const row = (item: string, name: string, value: unknown): void => {
      const cell = typeof value === 'number' || typeof value === 'string' ? value : valueToText(value);
      write(csvRow([time, step, path, kind, item, name, cell]));
    };
    for (const [name, messages] of Object.entries(inputs)) for (const message of messages) row('input', name, message);
    for (const [name, messages] of Object.entries(outputs)) {
      for (const message of messages) row('output', name, message);
    }
    for (const [name, value] of Object.entries(state)) row('field', name, options.spell?.(value, name) ?? value);
    row('next', '', next);
  },
  save: () => true,
});
