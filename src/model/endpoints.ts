import type { Composition } from './composition.js';
import { ModelError, show } from './errors.js';
import { hint, isProbe } from './names.js';
import { offsetOf, sizeOf, type Params, type PortList } from './port-list.js';
import type { Port, PortArray, Ports } from './ports.js';

/** A port that a coupling may start at. */
export interface Source<Message> {
  /** Exists in types only. */
  readonly gives: Message;
}

/** A port that a coupling may end at. */
export interface Target<Message> {
  /** Exists in types only. */
  readonly takes: (message: Message) => void;
}

export type Sources<Declared extends Ports> = { readonly [Name in keyof Declared]: SourcesOf<Declared[Name]> };
export type Targets<Declared extends Ports> = { readonly [Name in keyof Declared]: TargetsOf<Declared[Name]> };

type SourcesOf<Declared> =
  Declared extends PortArray<infer Message>
    ? readonly Source<Message>[]
    : Declared extends Port<infer Message>
      ? Source<Message>
      : never;

type TargetsOf<Declared> =
  Declared extends PortArray<infer Message>
    ? readonly Target<Message>[]
    : Declared extends Port<infer Message>
      ? Target<Message>
      : never;

/** What `add` returns: the ports of one component, for `connect`. */
export interface Component<In extends Ports = Ports, Out extends Ports = Ports> {
  readonly name: string;
  readonly in: Targets<In>;
  readonly out: Sources<Out>;
}

/** The position that stands for the coupled model itself. */
export const ITSELF = -1;

/** One port of a component or of the coupled model itself. */
export class Endpoint {
  constructor(
    readonly holder: PortHolder,
    readonly isInput: boolean,
    /** Among the holder's inputs or outputs. */
    readonly index: number,
  ) {}

  /** The port's number within the composition. */
  get number(): number {
    const { owner, position, part, params } = this.holder;
    const first = position === ITSELF ? 0 : owner.firstPorts[position];
    return first + (this.isInput ? 0 : part.inputs.count(params)) + this.index;
  }

  toString(): string {
    const { name, part, params } = this.holder;
    if (this.isInput) return `${name}.in.${part.inputs.label(this.index, params)}`;
    return `${name}.out.${part.outputs.label(this.index, params)}`;
  }
}

/** Makes endpoints on demand, so that a million components cost one small object each. */
export class PortHolder {
  /** Kept, because a hub would otherwise make its n ports for each of its n couplings. */
  private arrays: Map<object, readonly Endpoint[]> | undefined = undefined;

  constructor(
    readonly owner: Composition,
    readonly position: number,
    readonly part: { readonly inputs: PortList; readonly outputs: PortList },
    readonly params: Params,
  ) {}

  get name(): string {
    return this.position === ITSELF ? this.owner.name : this.owner.names[this.position];
  }

  get in(): object {
    return new Proxy<PortHolder>(this, INPUTS_VIEW);
  }

  get out(): object {
    return new Proxy<PortHolder>(this, OUTPUTS_VIEW);
  }

  portNamed(isInput: boolean, name: string | symbol): Endpoint | readonly Endpoint[] | undefined {
    const list = isInput ? this.part.inputs : this.part.outputs;
    const entry = list.byName.get(name as string);
    if (entry === undefined) {
      if (isProbe(name)) return undefined;
      const missing = `${show(this.name)} has no ${isInput ? 'input' : 'output'} ${show(name)}`;
      throw new ModelError(`Coupled ${show(this.owner.name)}: ${missing}. ${hint(String(name), list.byName.keys())}`);
    }
    const offset = offsetOf(entry, this.params);
    if (!entry.isArray) return new Endpoint(this, isInput, offset);
    this.arrays ??= new Map();
    let array = this.arrays.get(entry);
    if (array === undefined) {
      array = Array.from({ length: sizeOf(entry, this.params) }, (_, at) => new Endpoint(this, isInput, offset + at));
      this.arrays.set(entry, Object.freeze(array));
    }
    return array;
  }
}

function portsView(isInput: boolean): ProxyHandler<PortHolder> {
  const names = ({ part }: PortHolder): ReadonlyMap<unknown, unknown> => (isInput ? part.inputs : part.outputs).byName;
  return {
    get: (holder, name) => holder.portNamed(isInput, name),
    set: () => false,
    has: (holder, name) => names(holder).has(name),
    ownKeys: (holder) => [...names(holder).keys()] as string[],
    getOwnPropertyDescriptor: (holder, name) =>
      names(holder).has(name)
        ? { value: holder.portNamed(isInput, name), enumerable: true, configurable: true }
        : undefined,
  };
}

const INPUTS_VIEW = portsView(true);
const OUTPUTS_VIEW = portsView(false);
