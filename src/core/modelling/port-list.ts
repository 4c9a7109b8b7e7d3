import { lastAtMost } from '../../../native-free/search.js';
import { ModelError, show } from '../errors.js';
import { isRecord } from '../names.js';
import { Port, PortArray } from './ports.js';

export type Params = Readonly<Record<string, unknown>>;

/** One declaration in a list of ports: a single port, or an array. */
export interface PortEntry {
  readonly name: string;
  readonly port: Port;
  readonly isArray: boolean;
  /** The number of ports, or the name of the parameter that holds it. */
  readonly size: number | string;
  /** The entry's first port number, were all arrays that are sized by a parameter empty. */
  readonly fixedOffset: number;
  /** The parameters whose values add to `fixedOffset`. */
  readonly sizesBefore: readonly string[];
}

/** The inputs or the outputs of a definition, numbered from 0. Arrays sized by a parameter come last. */
export class PortList {
  readonly entries: PortEntry[] = [];
  readonly byName = new Map<string, PortEntry>();
  readonly sizeParams: string[] = [];
  private fixedCount = 0;

  constructor(owner: string, side: 'input' | 'output', declared: unknown = {}) {
    if (!isRecord(declared)) throw new ModelError(`${owner}: ${side}s must be an object, not ${show(declared)}`);
    const sizedByParam: [string, PortArray][] = [];
    for (const [name, declaration] of Object.entries(declared)) {
      if (declaration instanceof Port) {
        this.add(name, declaration, false, 1);
      } else if (!(declaration instanceof PortArray)) {
        throw new ModelError(
          `${owner}: the ${side} ${show(name)} must be port(), port.number() or port.array(), not ${show(declaration)}`,
        );
      } else if (typeof declaration.size === 'string') {
        sizedByParam.push([name, declaration]);
      } else {
        this.add(name, declaration.element, true, declaration.size);
      }
    }
    for (const [name, array] of sizedByParam) this.add(name, array.element, true, array.size);
  }

  count(params: Params): number {
    return plusSizes(this.fixedCount, this.sizeParams, params);
  }

  /** The entry that holds port number `index`. */
  entryAt(index: number, params: Params): PortEntry {
    return lastAtMost(this.entries, index, (entry) => offsetOf(entry, params));
  }

  /** Port number `index` as a user would write it: `name` or `name[2]`. */
  label(index: number, params: Params): string {
    const entry = this.entryAt(index, params);
    return entry.isArray ? `${entry.name}[${index - offsetOf(entry, params)}]` : entry.name;
  }

  /** The number of the port with this label, if there is one. */
  indexOf(label: string, params: Params): number | undefined {
    const single = this.byName.get(label);
    if (single?.isArray === false) return offsetOf(single, params);
    const [name, index] = splitLabel(label);
    const array = this.byName.get(name);
    return array?.isArray === true && index < sizeOf(array, params) ? offsetOf(array, params) + index : undefined;
  }

  private add(name: string, port: Port, isArray: boolean, size: number | string): void {
    const entry = { name, port, isArray, size, fixedOffset: this.fixedCount, sizesBefore: [...this.sizeParams] };
    this.entries.push(entry);
    this.byName.set(name, entry);
    if (typeof size === 'string') this.sizeParams.push(size);
    else this.fixedCount += size;
  }
}

/** The name and the index in `name[2]`. Without one, the index is NaN. */
export function splitLabel(label: string): [string, number] {
  const [, name = label, index] = /^(.*)\[(\d+)\]$/s.exec(label) ?? [];
  return [name, Number(index)];
}

/** The number of an entry's first port, in an instance with these parameters. */
export function offsetOf(entry: PortEntry, params: Params): number {
  return plusSizes(entry.fixedOffset, entry.sizesBefore, params);
}

export function sizeOf(entry: PortEntry, params: Params): number {
  return typeof entry.size === 'string' ? (params[entry.size] as number) : entry.size;
}

function plusSizes(count: number, sizeParams: readonly string[], params: Params): number {
  for (let index = 0; index < sizeParams.length; index++) count += params[sizeParams[index]] as number;
  return count;
}
