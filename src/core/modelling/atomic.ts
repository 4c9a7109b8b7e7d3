import { ModelError, show } from '../errors.js';
import { findUnknownOption, hint, isRecord } from '../names.js';
import { FUNCTION_NAMES, type Behaviour, type Changes, type FunctionName, type SelfOf } from './behaviour.js';
import type { Lattice } from './composition/lattice.js';
import { storageOf, type Fields, type Storage } from './fields.js';
import { PortList, type Params } from './port-list.js';
import { isArraySize, MOST_PORTS_IN_AN_ARRAY, type Ports } from './ports.js';

/** No parameters, ports or fields. Declaration files of users' models need to name it. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- it has no keys, which is the point
export type Nothing = {};

export interface AtomicSpec<P, In extends Ports, Out extends Ports, Declared extends Fields> extends Behaviour<
  NoInfer<SelfOf<P, Declared>>,
  NoInfer<In>,
  NoInfer<Out>
> {
  readonly name: string;
  readonly params?: P;
  readonly inputs?: In;
  readonly outputs?: Out;
  readonly state?: Declared;
  /** Runs after each step in which the model made a transition, and may change the structure. */
  readonly restructure?: (s: NoInfer<SelfOf<P, Declared>>, changes: NoInfer<Changes<P>>) => void;
}

export interface NamedField {
  readonly name: string;
  readonly storage: Storage;
}

/** A kind of atomic model, as made by `atomic()`. */
export class Atomic<
  P = unknown,
  In extends Ports = Ports,
  Out extends Ports = Ports,
  Declared extends Fields = Fields,
> {
  /** Exists in types only. */
  declare readonly types: { params: P; inputs: In; outputs: Out; state: Declared };
  readonly name: string;
  /** @internal */
  readonly defaults: Params;
  /** @internal */
  readonly inputs: PortList;
  /** @internal */
  readonly outputs: PortList;
  /** @internal */
  readonly fields: readonly NamedField[];
  /** @internal */
  readonly functions: Partial<Record<FunctionName, unknown>> = {};
  /** @internal */
  readonly sizeParams: readonly string[];
  /** @internal For the cells of a space. */
  lattice: Lattice | undefined = undefined;

  /** @internal */
  constructor(spec: unknown) {
    if (!isRecord(spec) || typeof spec.name !== 'string' || spec.name === '') {
      throw new ModelError(`atomic() takes an object with a name, such as { name: 'Server', … }`);
    }
    this.name = spec.name;
    const owner = `Atomic ${show(this.name)}`;
    const mistake = findUnknownOption(spec, ['name', 'params', 'inputs', 'outputs', 'state', ...FUNCTION_NAMES]);
    if (mistake !== undefined) throw new ModelError(`${owner}: ${mistake}`);

    const { params = {}, state = {} } = spec;
    if (!isRecord(params)) throw new ModelError(`${owner}: params must be an object, not ${show(params)}`);
    this.defaults = { ...params };
    this.fields = readFields(owner, state, params);
    this.inputs = new PortList(owner, 'input', spec.inputs);
    this.outputs = new PortList(owner, 'output', spec.outputs);
    this.sizeParams = [...this.inputs.sizeParams, ...this.outputs.sizeParams];
    for (const name of this.sizeParams) {
      if (isArraySize(this.defaults[name])) continue;
      throw new ModelError(`${owner}: a port array is sized by ${show(name)}, which must be a whole-number parameter`);
    }
    for (const name of FUNCTION_NAMES) this.functions[name] = readFunction(owner, name, spec[name]);
    if (spec.timeAdvance !== undefined && spec.nextEventTime !== undefined) {
      throw new ModelError(`${owner}: timeAdvance and nextEventTime both say when it is due, so give only one of them`);
    }
  }

  /** @internal The defaults with an instance's own values, or else a sentence that says what is wrong with those. */
  paramsWith(overrides: unknown): Params | string {
    if (overrides === undefined) return this.defaults;
    if (!isRecord(overrides)) return `parameters must be an object, not ${show(overrides)}`;
    const params = { ...this.defaults };
    for (const name in overrides) {
      if (!Object.hasOwn(params, name)) {
        return `${show(this.name)} has no parameter ${show(name)}. ${hint(name, Object.keys(params))}`;
      }
      const value = overrides[name];
      if (value === undefined) continue;
      const type = typeof params[name];
      if (typeof value !== type && (type === 'number' || type === 'boolean' || type === 'string')) {
        return `the parameter ${show(name)} must be a ${type}, like its default, not ${show(value)}`;
      }
      if (this.sizeParams.includes(name) && !isArraySize(value)) {
        return `${show(name)} sizes a port array, so it must be a whole number from 0 to ${MOST_PORTS_IN_AN_ARRAY}`;
      }
      params[name] = value;
    }
    return params;
  }
}

export type Self<ParamsOrKind, Declared extends Fields = FieldsIn<ParamsOrKind>> = SelfOf<
  ParamsIn<ParamsOrKind>,
  Declared
>;

type ParamsIn<ParamsOrKind> = ParamsOrKind extends Atomic ? ParamsOrKind['types']['params'] : ParamsOrKind;

type FieldsIn<ParamsOrKind> = ParamsOrKind extends Atomic ? ParamsOrKind['types']['state'] : Nothing;

/** Defines a kind of atomic model. */
export function atomic<
  P extends object = Nothing,
  In extends Ports = Nothing,
  Out extends Ports = Nothing,
  Declared extends Fields = Nothing,
>(spec: AtomicSpec<P, In, Out, Declared>): Atomic<P, In, Out, Declared> {
  return new Atomic(spec);
}

function readFields(owner: string, state: unknown, params: Params): NamedField[] {
  if (!isRecord(state)) throw new ModelError(`${owner}: state must be an object, not ${show(state)}`);
  return Object.entries(state).map(([name, declared]) => {
    if (Object.hasOwn(params, name)) throw new ModelError(`${owner}: ${show(name)} is both a parameter and a field`);
    const storage = storageOf(declared);
    if (storage !== undefined) return { name, storage };
    throw new ModelError(
      `${owner}: the field ${show(name)} is ${show(declared)}. Wrap data other than a number, a boolean or a string ` +
        `as field.value(() => …), so that each instance gets its own`,
    );
  });
}

function readFunction(owner: string, name: FunctionName, given: unknown): unknown {
  if (given === undefined) return undefined;
  if (typeof given !== 'function') throw new ModelError(`${owner}: ${name} must be a function, not ${show(given)}`);
  if (Symbol.toStringTag in given) {
    throw new ModelError(`${owner}: ${name} must be a plain function, neither async nor a generator`);
  }
  return given;
}
