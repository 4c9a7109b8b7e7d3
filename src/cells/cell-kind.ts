import { productOf } from '../../native-free/columns.js';
import { ModelError, show } from '../core/errors.js';
import { CELL_BLOCK, ROW, type CellBlock } from '../core/kernel/routing/cell-block.js';
import { Atomic } from '../core/modelling/atomic.js';
import { KEEP_SCHEDULE } from '../core/modelling/behaviour.js';
import { Lattice } from '../core/modelling/composition/lattice.js';
import { field, type Fields } from '../core/modelling/fields.js';
import { port } from '../core/modelling/ports.js';
import { MOST_NUMBERS, type CellPlan } from './plan.js';
import { CellRunner, type Bags, type Senders } from './runner.js';

/** The members of `s` that the functions below use. */
interface Cursor extends Record<string, unknown> {
  readonly [CELL_BLOCK]: CellBlock;
  readonly [ROW]: number;
  readonly time: number;
  readonly dueAt: number;
  readonly sendings: unknown;
}

/** Defines the atomic model of which all cells of a space are instances. Its functions hand over to a `CellRunner`. */
export function cellKind<Context>(plan: CellPlan<Context>): Atomic {
  const { name, values, hasTuples } = plan;
  const canSend = Object.keys(plan.outputs).length > 0;
  const hasInputs = Object.keys(plan.inputs).length > 0;
  const runnerOf = (s: Cursor): CellRunner<Context> =>
    (s[CELL_BLOCK].runner ??= new CellRunner(s[CELL_BLOCK], plan, s)) as CellRunner<Context>;
  const react = (s: Cursor, inputs: Bags): typeof KEEP_SCHEDULE | undefined =>
    runnerOf(s).evaluate(s[ROW], hasInputs ? inputs : undefined) ? undefined : KEEP_SCHEDULE;
  const valuePort = hasTuples ? port({ copy: 'none' }) : port.number();
  const kind = new Atomic({
    name: `${name} cell`,
    inputs: plan.inputs,
    outputs: { ...Object.fromEntries(values.map(({ output }) => [output, valuePort])), ...plan.outputs },
    state: fieldsOf(plan, canSend),
    init: (s: Cursor) => runnerOf(s).init(s[ROW]),
    timeAdvance: canSend ? (s: Cursor) => (s.sendings === null ? timeLeft(s) : 0) : timeLeft,
    output: (s: Cursor, out: Senders) => runnerOf(s).output(s[ROW], out),
    internal: (s: Cursor) => runnerOf(s).internal(s[ROW]),
    external: react,
    confluent: react,
  });
  const numbers = productOf(plan.shape) * kind.fields.length;
  if (numbers > MOST_NUMBERS) {
    throw new ModelError(`its cells have ${numbers} fields in all; the limit is ${MOST_NUMBERS}`);
  }
  kind.lattice = new Lattice(plan.shape, plan.offsets, plan.isWrapped, values.length);
  return kind;
}

/** Returns the time advance. The kernel adds it to the clock, so it is corrected for the rounding of that sum. */
function timeLeft({ dueAt, time }: Cursor): number {
  const left = dueAt - time;
  return left <= 0 ? 0 : time + left === dueAt ? left : left + (dueAt - (time + left));
}

/** Declares the fields of a cell. `CellRunner` relies on their order, and checkpoints on their names. */
function fieldsOf<Context>({ values, hasTuples, state }: CellPlan<Context>, canSend: boolean): Fields {
  const value = hasTuples ? field.value(() => NaN, { copy: 'assign' }) : NaN;
  const list = field.value(() => null, { copy: 'assign' });
  const entries = [
    ...values.map((each) => [each.field, value] as const),
    ...values.map((each) => [`next ${each.field}`, value] as const),
    ...Object.entries({
      dueAt: 0,
      dueValues: field.int32(),
      later: list,
      ...(canSend && { sendings: list, hasEmitted: false }),
    }),
    ...Object.entries(state),
  ];
  const names = new Set(['time', 'path', CELL_BLOCK, ROW]);
  for (const [name] of entries) {
    // JavaScript puts keys that look like integers first, which would break the order of the fields.
    if (names.has(name) || /^\d+$/.test(name)) {
      throw new ModelError(`the name ${show(name)} cannot be used for a value or a field`);
    }
    names.add(name);
  }
  return Object.fromEntries(entries);
}
