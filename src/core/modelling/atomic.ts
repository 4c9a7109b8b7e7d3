import { HASHED_NAME } from '../copying/hash-value.js';
import { ModelError, show } from '../errors.js';
import { findUnknownOption, hint, isRecord } from '../names.js';
import { FUNCTION_NAMES, type Behaviour, type Changes, type FunctionName, type SelfOf } from './behaviour.js';
import type { Lattice } from './composition/lattice.js';
import { storageOf, type Fields, type Storage } from './fields.js';
import { PortList, type Params } from './port-list.js';
import { isArraySize, MOST_PORTS_IN_AN_ARRAY, type Ports } from './ports.js';

/** The type of an empty set of parameters, ports or fields. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- it has no keys, which is the point
export type Nothing = {};

/** The argument of {@link atomic}: the declarations and the functions of an atomic model. Only `name` is required. */
export interface AtomicSpec<P, In extends Ports, Out extends Ports, Declared extends Fields> extends Behaviour<
  NoInfer<SelfOf<P, Declared>>,
  NoInfer<In>,
  NoInfer<Out>
> {
  /** The name of the definition, which error messages show. */
  readonly name: string;
  /**
   * The parameters, with their defaults. `add` can override them for each instance, and the model cannot change them.
   */
  readonly params?: P;
  /** The input ports by name, each declared with {@link port}. */
  readonly inputs?: In;
  /** The output ports by name, each declared with {@link port}. */
  readonly outputs?: Out;
  /**
   * The fields of the state by name. A number, a boolean or a string is the field's initial value. Anything else is
   * declared with {@link field}.
   */
  readonly state?: Declared;
  /** Runs after each step in which the model made a transition, and may change the structure. */
  readonly restructure?: (s: NoInfer<SelfOf<P, Declared>>, changes: NoInfer<Changes<P>>) => void;
}

/** A field of a state, with the way in which it is stored. */
export interface NamedField {
  readonly name: string;
  readonly storage: Storage;
}

/**
 * The definition of an atomic model, as {@link atomic} returns it. Add it to a coupled model any number of times, or
 * simulate it alone. All instances of one definition are called a kind.
 */
export class Atomic<
  P = unknown,
  In extends Ports = Ports,
  Out extends Ports = Ports,
  Declared extends Fields = Fields,
> {
  /** Carries the declared types for the compiler. It does not exist at run time. */
  declare readonly types: { params: P; inputs: In; outputs: Out; state: Declared };
  /** The name that the definition was given. */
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
  /** @internal The grid, if the instances are the cells of a cell space. */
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

  /** @internal */
  get [HASHED_NAME](): string {
    return this.name;
  }

  /** @internal Returns the defaults with an instance's overrides, or a sentence that says what is wrong with those. */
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

/**
 * The type of `s`, the first argument of an atomic model's functions. Use it for helper functions. It has the fields,
 * the parameters, `time`, `path` and `isDue`.
 *
 * `Self<typeof params, typeof state>` takes the declarations, and works everywhere. Use {@link Nothing} for a model
 * without parameters.
 *
 * `Self<typeof Server>` takes a finished definition. The functions of that definition may call such a helper. But the
 * definition's type must not depend on the helper, or the compiler reports a circular reference: so call the helper and
 * do not pass it, and annotate a function that returns its result, as in `timeAdvance: (s): number => delayOf(s)`.
 *
 * @example
 * ```ts
 * import { atomic, field, type Self } from 'warpdevs';
 *
 * const params = { mean: 2 };
 * const state = { delay: 0, rng: field.random() };
 *
 * function drawDelay(s: Self<typeof params, typeof state>): void {
 *   s.delay = s.rng.exponential(s.mean);
 * }
 *
 * export const Clock = atomic({
 *   name: 'Clock',
 *   params,
 *   state,
 *   init: drawDelay,
 *   timeAdvance: (s) => s.delay,
 *   internal: drawDelay,
 * });
 * ```
 */
export type Self<ParamsOrKind, Declared extends Fields = FieldsIn<ParamsOrKind>> = SelfOf<
  ParamsIn<ParamsOrKind>,
  Declared
>;

/** The parameters of a definition, or the type itself if it is no definition. */
type ParamsIn<ParamsOrKind> = ParamsOrKind extends Atomic ? ParamsOrKind['types']['params'] : ParamsOrKind;

/** The declared fields of a definition, or none if the type is no definition. */
type FieldsIn<ParamsOrKind> = ParamsOrKind extends Atomic ? ParamsOrKind['types']['state'] : Nothing;

/**
 * Defines an atomic model. Its functions are given `s`, which has the fields and the parameters of one instance, and
 * they change the state by assigning to it. Keep everything that changes in the state, or the result may depend on the
 * number of workers. Each definition is compiled on its own, so use one definition with parameters for many similar
 * models.
 *
 * @throws A {@link ModelError} if the specification has an unknown key, or an invalid field, port or function.
 * @example
 * ```ts
 * import { atomic, KEEP_SCHEDULE, port } from 'warpdevs';
 *
 * export const Server = atomic({
 *   name: 'Server',
 *   params: { serviceTime: 2 },
 *   inputs: { arrive: port.number() },
 *   outputs: { depart: port.number() },
 *   state: { jobs: 0 },
 *   timeAdvance: (s) => (s.jobs > 0 ? s.serviceTime : Infinity),
 *   output: (s, out) => out.depart(s.time),
 *   internal(s) {
 *     s.jobs--;
 *   },
 *   external(s, inputs) {
 *     const wasBusy = s.jobs > 0;
 *     s.jobs += inputs.arrive.length;
 *     if (wasBusy) return KEEP_SCHEDULE;
 *   },
 * });
 * ```
 */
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
