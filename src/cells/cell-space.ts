import { productOf } from '../../native-free/columns.js';
import { explained, ModelError, show } from '../core/errors.js';
import { runtime } from '../core/kernel/codegen/runtime.js';
import type { Nothing } from '../core/modelling/atomic.js';
import type { Coupled } from '../core/modelling/definition.js';
import type { Fields } from '../core/modelling/fields.js';
import type { Port } from '../core/modelling/ports.js';
import { isRecord } from '../core/names.js';
import { assembleSpace } from './assembly.js';
import { cellKind } from './cell-kind.js';
import { checkSpec, offsetsOf } from './checks.js';
import { forEachInBox, type CellPlan, type CurrentCell } from './plan.js';
import type { AnySpec, Cell, CellPorts, CellSpaceSpec, Place, PortsOf, Values } from './spec.js';

type AnyCell = Cell<Values>;

/**
 * Defines a grid of Cell-DEVS cells, which is a coupled model like any other. Its cells have names such as `cell_3_4`.
 *
 * Every cell emits its initial values at time 0. Whenever a cell or one of its neighbours has emitted, the cell runs
 * its rule. The rule reads the values that were last emitted, sets new ones in `cell.next`, and returns the delay after
 * which they are emitted.
 *
 * @throws A `ModelError` if an option is unknown or invalid, or if the space is too large.
 * @example
 * ```ts
 * import { cellSpace } from 'warpdevs/cells';
 *
 * export const Life = cellSpace({
 *   name: 'Life',
 *   shape: [20, 20],
 *   wrapped: true,
 *   values: { alive: 0 },
 *   init(cell) {
 *     cell.next.alive = +(cell.coordinate(0) === 5 && cell.coordinate(1) < 3);
 *   },
 *   rule(cell) {
 *     const neighbours = cell.alive.count(1);
 *     cell.next.alive = +(neighbours === 3 || (neighbours === 2 && cell.alive.own === 1));
 *     return 1;
 *   },
 * });
 * ```
 */
export function cellSpace<
  V extends Values,
  Declared extends Fields = Nothing,
  In extends CellPorts = Nothing,
  Out extends CellPorts = Nothing,
>(options: CellSpaceSpec<V, Declared, In, Out>): Coupled<PortsOf<In>, PortsOf<Out>> {
  const spec = options as unknown as AnySpec;
  if (!isRecord(spec) || typeof spec.name !== 'string' || spec.name === '') {
    throw new ModelError(`cellSpace() takes an object with a name, such as { name: 'Life', … }`);
  }
  try {
    checkSpec(spec);
    const { inputs = {}, outputs = {} } = spec;
    const ports = { inputs: portsOf(inputs), outputs: portsOf(outputs) };
    return assembleSpace(spec.name, cellKind(planOf(spec)), ports, (builder, holderAt) => {
      const portAt = (place: Place, isInput: boolean, name: string): unknown =>
        holderAt(place)?.portNamed(isInput, name);
      for (const [name, { cells }] of Object.entries(inputs)) {
        const own = builder.itself.portNamed(true, name);
        for (const place of cells) builder.connect(own, portAt(place, true, name), undefined);
      }
      for (const [name, { cells }] of Object.entries(outputs)) {
        const own = builder.itself.portNamed(false, name);
        for (const place of cells) builder.connect(portAt(place, false, name), own, undefined);
      }
    }) as Coupled<PortsOf<In>, PortsOf<Out>>;
  } catch (error) {
    throw explained(`Cell space ${show(spec.name)}`, error);
  }
}

function portsOf(declared: CellPorts): Record<string, Port> {
  return Object.fromEntries(Object.entries(declared).map(([name, { port }]) => [name, port]));
}

/** Translates the options of `cellSpace` into the plan that the runner follows. */
function planOf(spec: AnySpec): CellPlan<AnyCell> {
  const { name, shape, values, state = {}, zones = [], inputs = {}, outputs = {}, init } = spec;
  const firstValues = Object.values(values);
  const sends = Object.fromEntries(
    Object.entries(portsOf(outputs)).filter(([output]) => !Object.hasOwn(values, output)),
  );
  const zoneOf = zones.length === 0 ? undefined : new Uint16Array(productOf(shape));
  zones.forEach(({ from, to = from }, index) =>
    forEachInBox(shape, from, to, (start, end) => zoneOf?.fill(index + 1, start, end)),
  );
  const currentCells = new WeakMap<AnyCell, CurrentCell>();
  return {
    name,
    shape: [...shape],
    state,
    offsets: offsetsOf(spec),
    hasTuples: false,
    quantum: spec.quantum ?? 0,
    isWrapped: spec.wrapped === true,
    isInertial: spec.delay === 'inertial',
    inputs: portsOf(inputs),
    outputs: sends,
    values: Object.keys(values).map((field) => ({ field, output: field })),
    createContext(current) {
      const cell = createCell(current, Object.keys(values), Object.keys(sends));
      currentCells.set(cell, current);
      return cell;
    },
    init(cell) {
      const current = currentCells.get(cell) as CurrentCell;
      const { proposed, neighbourhoods, row } = current;
      for (let index = 0; index < firstValues.length; index++) {
        proposed[index] = neighbourhoods[index].column[row] = firstValues[index];
      }
      current.proposals = -1;
      init?.(cell);
      // Nothing has been emitted yet, so the cells that are initialised later must not see these values.
      for (let index = 0; index < firstValues.length; index++) neighbourhoods[index].column[row] = NaN;
    },
    rules: [spec.rule, ...zones.map(({ rule }) => rule)] as CellPlan<AnyCell>['rules'],
    zones: zoneOf,
    onInput: spec.onInput as CellPlan<AnyCell>['onInput'],
  };
}

/** Creates the `cell` that a rule is given. It is a view of the current cell, so one object serves all cells. */
function createCell(current: CurrentCell, values: readonly string[], outputs: readonly string[]): AnyCell {
  const { shape } = current.cellBlock.lattice;
  const strides = shape.map((_, axis) => productOf(shape.slice(axis + 1)));
  const [next, send] = [runtime.strictObject('value', values), runtime.strictObject('output', outputs)];
  const cell = runtime.strictObject('value or member of a cell', [
    ...values,
    'next',
    'state',
    'time',
    'coordinate',
    'send',
  ]);
  values.forEach((name, index) => {
    const neighbourhood = current.neighbourhoods[index];
    Object.defineProperty(cell, name, { value: neighbourhood, enumerable: true });
    Object.defineProperty(next, name, {
      get: () => ((current.proposals & (1 << index)) === 0 ? neighbourhood.own : current.proposed[index]),
      set(value: unknown) {
        if (typeof value !== 'number') runtime.refuse('value', name, 'a number', value);
        current.proposed[index] = value as number;
        current.proposals |= 1 << index;
      },
    });
  });
  for (const name of outputs) {
    Object.defineProperty(send, name, { value: (message: unknown) => current.send(name, message) });
  }
  const coordinate = (axis: number): number => {
    if (!(axis in shape)) throw new RangeError(`the space has no axis ${show(axis)}`);
    return Math.floor(current.cell / strides[axis]) % shape[axis];
  };
  return Object.defineProperties(cell, {
    next: { value: next },
    send: { value: send },
    state: { value: current.s },
    coordinate: { value: coordinate },
    time: { get: () => current.time },
  }) as AnyCell;
}
