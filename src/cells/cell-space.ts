import { explained, ModelError, show } from '../core/errors.js';
import { runtime } from '../core/kernel/codegen/runtime.js';
import type { Nothing } from '../core/modelling/atomic.js';
import type { PortHolder } from '../core/modelling/composition/endpoints.js';
import type { Coupled } from '../core/modelling/definition.js';
import type { Fields } from '../core/modelling/fields.js';
import type { Port } from '../core/modelling/ports.js';
import { isRecord } from '../core/names.js';
import { assembleSpace } from './assembly.js';
import { cellKind } from './cell-kind.js';
import { checkSpec, offsetsOf } from './checks.js';
import { forEachInBox, type CellPlan } from './plan.js';
import type { CellRunner } from './runner.js';
import type { AnySpec, Cell, CellPorts, CellSpaceSpec, PortsOf, Values } from './spec.js';

type AnyCell = Cell<Values>;

/** Defines a grid of cells, which is a coupled model like any other. Its cells are named like `cell_3_4`. */
export function cellSpace<
  V extends Values,
  Declared extends Fields = Nothing,
  In extends CellPorts = Nothing,
  Out extends CellPorts = Nothing,
>(given: CellSpaceSpec<V, Declared, In, Out>): Coupled<PortsOf<In>, PortsOf<Out>> {
  const spec = given as unknown as AnySpec;
  if (!isRecord(spec) || typeof spec.name !== 'string' || spec.name === '') {
    throw new ModelError(`cellSpace() takes an object with a name, such as { name: 'Life', … }`);
  }
  try {
    checkSpec(spec);
    const { inputs = {}, outputs = {} } = spec;
    const ports = { inputs: portsOf(inputs), outputs: portsOf(outputs) };
    return assembleSpace(spec.name, cellKind(planOf(spec)), ports, (builder, holderAt) => {
      for (const [isInput, declared] of [
        [true, inputs],
        [false, outputs],
      ] as const) {
        for (const [name, { cells }] of Object.entries(declared)) {
          for (const place of cells) {
            const [own, cell] = [builder.itself, holderAt(place) as PortHolder].map((holder) =>
              holder.portNamed(isInput, name),
            );
            builder.connect(isInput ? own : cell, isInput ? cell : own, undefined);
          }
        }
      }
    }) as Coupled<PortsOf<In>, PortsOf<Out>>;
  } catch (error) {
    throw explained(`Cell space ${show(spec.name)}`, error);
  }
}

function portsOf(declared: CellPorts): Record<string, Port> {
  return Object.fromEntries(Object.entries(declared).map(([name, { port }]) => [name, port]));
}

function planOf(spec: AnySpec): CellPlan<AnyCell> {
  const { name, shape, values, state = {}, zones = [], inputs = {}, outputs = {}, init } = spec;
  const firstValues = Object.values(values);
  const sends = Object.fromEntries(
    Object.entries(portsOf(outputs)).filter(([output]) => !Object.hasOwn(values, output)),
  );
  const zoneOf = zones.length === 0 ? undefined : new Uint16Array(shape.reduce((product, size) => product * size));
  zones.forEach(({ from, to = from }, index) =>
    forEachInBox(shape, from, to, (start, end) => zoneOf?.fill(index + 1, start, end)),
  );
  const runners = new WeakMap<AnyCell, CellRunner<AnyCell>>();
  return {
    ...{ name, shape: [...shape], state, offsets: offsetsOf(spec), hasTuples: false, quantum: spec.quantum ?? 0 },
    ...{
      isWrapped: spec.wrapped === true,
      isInertial: spec.delay === 'inertial',
      inputs: portsOf(inputs),
      outputs: sends,
    },
    values: Object.keys(values).map((field) => ({ field, output: field })),
    createContext(runner) {
      const cell = createCell(runner, Object.keys(values), Object.keys(sends));
      runners.set(cell, runner);
      return cell;
    },
    init(cell) {
      const runner = runners.get(cell) as CellRunner<AnyCell>;
      const { proposed, neighbourhoods, row } = runner;
      for (let index = 0; index < firstValues.length; index++) {
        proposed[index] = neighbourhoods[index].column[row] = firstValues[index];
      }
      runner.proposals = -1;
      init?.(cell);
      // Nothing has been emitted yet, so no cell may see another's.
      for (let index = 0; index < firstValues.length; index++) neighbourhoods[index].column[row] = NaN;
    },
    rules: [spec.rule, ...zones.map(({ rule }) => rule)] as CellPlan<AnyCell>['rules'],
    zones: zoneOf,
    onInput: spec.onInput as CellPlan<AnyCell>['onInput'],
  };
}

function createCell(runner: CellRunner<AnyCell>, values: readonly string[], outputs: readonly string[]): AnyCell {
  const { shape } = runner.cellBlock.lattice;
  const strides = shape.map((_, axis) => shape.slice(axis + 1).reduce((product, size) => product * size, 1));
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
    const neighbourhood = runner.neighbourhoods[index];
    Object.defineProperty(cell, name, { value: neighbourhood, enumerable: true });
    Object.defineProperty(next, name, {
      get: () => ((runner.proposals & (1 << index)) === 0 ? neighbourhood.own : runner.proposed[index]),
      set(value: unknown) {
        if (typeof value !== 'number') runtime.refuse('value', name, 'a number', value);
        runner.proposed[index] = value as number;
        runner.proposals |= 1 << index;
      },
    });
  });
  for (const name of outputs) {
    Object.defineProperty(send, name, { value: (message: unknown) => runner.send(name, message) });
  }
  const coordinate = (axis: number): number => {
    if (!(axis in shape)) throw new RangeError(`the space has no axis ${show(axis)}`);
    return Math.floor(runner.cell / strides[axis]) % shape[axis];
  };
  return Object.defineProperties(cell, {
    ...{ next: { value: next }, send: { value: send }, state: { value: runner.s } },
    ...{ coordinate: { value: coordinate }, time: { get: () => runner.time } },
  }) as AnyCell;
}
