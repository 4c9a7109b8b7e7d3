// Models that a CD++ file does not name.
import { atomic } from '../../../core/modelling/atomic.js';
import { field } from '../../../core/modelling/fields.js';
import { port } from '../../../core/modelling/ports.js';

export const OUTPUTS_NAME = 'outputs of top';
const OUTPUTS_PER_PAGE = 64;

export interface Output {
  readonly timeMs: number;
  readonly port: string;
  readonly value: unknown;
}

/** Passes everything on in the next step. */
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

/** Keeps what leaves the top model. Its lists are replaced, never changed, so they cost a rollback nothing. */
export const Outputs = atomic({
  name: 'Outputs',
  inputs: { output: port<readonly [port: string, value: unknown]>({ copy: 'none' }) },
  state: {
    pages: field.value<readonly (readonly Output[])[]>(() => [], { copy: 'assign' }),
    latest: field.value<readonly Output[]>(() => [], { copy: 'assign' }),
  },
  external(s, inputs) {
    s.latest = [...s.latest, ...Array.from(inputs.output, ([name, value]) => ({ timeMs: s.time, port: name, value }))];
    if (s.latest.length >= OUTPUTS_PER_PAGE) [s.pages, s.latest] = [[...s.pages, s.latest], []];
  },
});
