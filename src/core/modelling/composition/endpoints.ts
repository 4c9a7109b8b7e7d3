// The objects that users pass to `connect`, such as `server.in.arrive`. At run time each is an `Endpoint`. `Source` and
// `Target` are their public types, with which the compiler checks the direction and the type of message.
import { ModelError, show } from '../../errors.js';
import { hint, isProbe } from '../../names.js';
import { offsetOf, sizeOf, type PortEntry } from '../port-list.js';
import type { Port, PortArray, Ports } from '../ports.js';
import type { Batch, Composition } from './composition.js';

/** A port at which a coupling can start: an output of a component, or an input of the coupled model itself. */
export interface Source<Message> {
  /** Carries the type of the messages for the compiler. It does not exist at run time. */
  readonly gives: Message;
}

/** A port at which a coupling can end: an input of a component, or an output of the coupled model itself. */
export interface Target<Message> {
  /** Carries the type of the messages for the compiler. It does not exist at run time. */
  readonly takes: (message: Message) => void;
}

/** The declared ports by name, as starts of couplings. */
export type Sources<Declared extends Ports> = { readonly [Name in keyof Declared]: SourcesOf<Declared[Name]> };
/** The declared ports by name, as ends of couplings. */
export type Targets<Declared extends Ports> = { readonly [Name in keyof Declared]: TargetsOf<Declared[Name]> };

/** The {@link Source} of a port, or those of a port array. */
type SourcesOf<Declared> =
  Declared extends PortArray<infer Message>
    ? readonly Source<Message>[]
    : Declared extends Port<infer Message>
      ? Source<Message>
      : never;

/** The {@link Target} of a port, or those of a port array. */
type TargetsOf<Declared> =
  Declared extends PortArray<infer Message>
    ? readonly Target<Message>[]
    : Declared extends Port<infer Message>
      ? Target<Message>
      : never;

/** The position that stands for the coupled model itself. */
export const ITSELF = -1;

/** One port of a component or of the coupled model itself. */
export class Endpoint {
  constructor(
    readonly holder: PortHolder,
    readonly isInput: boolean,
    /** The number of the port among the holder's inputs, or among its outputs. */
    readonly index: number,
    readonly port: Port,
  ) {}

  /** The port as a node of `Composition.couplings`. */
  get node(): number {
    const { batch, position } = this.holder;
    const { before, each } = batch;
    const earlier = position - batch.firstPosition;
    if (each.coupledPorts !== 0) {
      return 2 * (before.coupledPorts + earlier * each.coupledPorts + this.indexAmongAll) + 1;
    }
    return (
      2 *
      (this.index + (this.isInput ? before.inputs + earlier * each.inputs : before.outputs + earlier * each.outputs))
    );
  }

  /** The number of the port if the holder's inputs are counted first, and then its outputs. */
  get indexAmongAll(): number {
    const { part, params } = this.holder.batch;
    return this.isInput ? this.index : part.inputs.count(params) + this.index;
  }

  get label(): string {
    const { part, params } = this.holder.batch;
    return (this.isInput ? part.inputs : part.outputs).label(this.index, params);
  }

  toString(): string {
    return `${this.holder.name}.${this.isInput ? 'in' : 'out'}.${this.label}`;
  }
}

/**
 * The ports of one component, or of the coupled model itself. It creates endpoints on demand, so that a million
 * components cost one small object each.
 */
export class PortHolder {
  /**
   * Port arrays are cached. Otherwise a model with n ports would create all n endpoints for each of its n couplings.
   */
  private arrays: Map<object, readonly Endpoint[]> | undefined = undefined;

  constructor(
    readonly owner: Composition,
    readonly position: number,
    readonly batch: Batch,
    /** The number of its first port, if only the ports of the owner and of its direct components are counted. */
    readonly firstPort: number,
  ) {}

  get name(): string {
    return this.position === ITSELF ? this.owner.name : this.owner.nameAt(this.position);
  }

  get in(): object {
    return new Proxy<PortHolder>(this, INPUTS_VIEW);
  }

  get out(): object {
    return new Proxy<PortHolder>(this, OUTPUTS_VIEW);
  }

  portNamed(isInput: boolean, name: string | symbol): Endpoint | readonly Endpoint[] | undefined {
    const { part, params } = this.batch;
    const entry = (isInput ? part.inputs : part.outputs).byName.get(name as string);
    if (entry === undefined) return isProbe(name) ? undefined : this.refuseName(isInput, String(name));
    return entry.isArray
      ? this.portArray(isInput, entry)
      : new Endpoint(this, isInput, offsetOf(entry, params), entry.port);
  }

  private portArray(isInput: boolean, entry: PortEntry): readonly Endpoint[] {
    const known = this.arrays?.get(entry);
    if (known !== undefined) return known;
    const first = offsetOf(entry, this.batch.params);
    const array: Endpoint[] = [];
    while (array.length < sizeOf(entry, this.batch.params)) {
      array.push(new Endpoint(this, isInput, first + array.length, entry.port));
    }
    (this.arrays ??= new Map()).set(entry, array);
    return array;
  }

  private refuseName(isInput: boolean, name: string): never {
    const { byName } = isInput ? this.batch.part.inputs : this.batch.part.outputs;
    const missing = `${show(this.name)} has no ${isInput ? 'input' : 'output'} ${show(name)}`;
    throw new ModelError(`Coupled ${show(this.owner.name)}: ${missing}. ${hint(name, byName.keys())}`);
  }
}

/** Creates the proxy handler behind `component.in` or `component.out`, which refuses a misspelt port by name. */
function portsView(isInput: boolean): ProxyHandler<PortHolder> {
  const names = ({ batch: { part } }: PortHolder): ReadonlyMap<unknown, unknown> =>
    (isInput ? part.inputs : part.outputs).byName;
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
