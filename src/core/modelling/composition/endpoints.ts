import { ModelError, show } from '../../errors.js';
import { hint, isProbe } from '../../names.js';
import { offsetOf, sizeOf, type PortEntry } from '../port-list.js';
import type { Port, PortArray, Ports } from '../ports.js';
import type { Batch, Composition } from './composition.js';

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

/** The position that stands for the coupled model itself. */
export const ITSELF = -1;

/** One port of a component or of the coupled model itself. */
export class Endpoint {
  constructor(
    readonly holder: PortHolder,
    readonly isInput: boolean,
    /** Among the holder's inputs or outputs. */
    readonly index: number,
    readonly port: Port,
  ) {}

  /** As in `Composition.couplings`. */
  get node(): number {
    const { batch, position } = this.holder;
    const { before, each } = batch;
    const earlier = position - batch.firstPosition;
    if (each.junctions !== 0) return 2 * (before.junctions + earlier * each.junctions + this.indexAmongAll) + 1;
    return (
      2 *
      (this.index + (this.isInput ? before.inputs + earlier * each.inputs : before.outputs + earlier * each.outputs))
    );
  }

  /** Counting the holder's inputs first, then its outputs. */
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

/** Makes endpoints on demand, so that a million components cost one small object each. */
export class PortHolder {
  /** Kept, because a hub would otherwise make its n ports for each of its n couplings. */
  private arrays: Map<object, readonly Endpoint[]> | undefined = undefined;

  constructor(
    readonly owner: Composition,
    readonly position: number,
    readonly batch: Batch,
    /** Counting only the ports that the owner's couplings can reach. */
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
