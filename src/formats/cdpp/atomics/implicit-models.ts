// The atomic models that are added to a CD++ model although its file does not name them.
import { atomic } from '../../../core/modelling/atomic.js';
import { field } from '../../../core/modelling/fields.js';
import { port } from '../../../core/modelling/ports.js';

export const OUTPUTS_NAME = 'outputs of top';
const OUTPUTS_PER_PAGE = 64;

/** A message that left the top model. */
export interface Output {
  readonly timeMs: number;
  readonly port: string;
  readonly value: unknown;
}

/** Passes every message on in the next step. It carries a link that cannot be a direct coupling. */
export const Relay = atomic({
  name: 'Relay',
  inputs: { in: port() },
  outputs: { out: port() },
  state: { held: field.value<readonly unknown[]>(() => [], { copy: 'assign' }) },
  timeAdvance: (s) => (s.held.length > 0 ? 0 : Infinity),
  output: (s, out) => s.held.forEach((message) => out.out(message)),
  internal: (s) => void (s.held = []),
  external: (s, inputs) => void (s.held = [...s.held, ...inputs.in]),
});

/**
 * Records the outputs of the top model. Its lists are replaced and never changed, so saving its state copies nothing.
 * Full pages are set aside, so that an output does not copy all the earlier ones.
 */
export const Outputs = atomic({
  name: 'Outputs',
  inputs: { output: port<readonly [port: string, value: unknown]>({ copy: 'none' }) },
  state: {
    pages: field.value<readonly (readonly Output[])[]>(() => [], { copy: 'assign' }),
    latest: field.value<readonly Output[]>(() => [], { copy: 'assign' }),
  },
  external(s, inputs) {
    s.latest = [...s.latest, ...Array.from(inputs.output, ([name, value]) => ({ timeMs: s.time, port: name, value }))];
    if (s.latest.length >= OUTPUTS_PER_PAGE) {
      s.pages = [...s.pages, s.latest];
      s.latest = [];
    }
  },
});
