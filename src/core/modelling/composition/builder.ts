import { ModelError, show } from '../../errors.js';
import { Atomic } from '../atomic.js';
import type { Params } from '../port-list.js';
import { NO_PARAMS, type Composition, type Transfer } from './composition.js';
import { DuplicateCouplingDetector } from './duplicate-couplings.js';
import { Endpoint, ITSELF, PortHolder } from './endpoints.js';
import type { Lattice } from './lattice.js';
import { couplingMistake, isComponentName, NO_PARAMETERS, wrongName } from './rules.js';

// These limits count all levels. Shared definitions can describe an enormous model in a few lines, so the limits are
// checked while it is built, before anything is expanded.
const MOST_COMPONENTS = 16_000_000;
const MOST_PORTS = 100_000_000;
const MOST_COUPLINGS = 100_000_000;

/** Fills one composition. It implements the public `Builder`, and refuses each mistake in the call that makes it. */
export class CompositionBuilder {
  /** Holds the ports of the coupled model itself. */
  readonly itself: PortHolder;
  private readonly names = new Set<string>();
  private readonly duplicates: DuplicateCouplingDetector;
  private portCount: number;
  private open = true;

  constructor(private readonly composition: Composition) {
    const { extent } = composition;
    const before = { atomics: 0, inputs: 0, outputs: 0, coupledPorts: 0 };
    const alone = { part: composition, params: NO_PARAMS, firstPosition: ITSELF, count: 1, before, each: extent };
    this.itself = new PortHolder(composition, ITSELF, alone, 0);
    this.duplicates = new DuplicateCouplingDetector(composition.couplings);
    this.portCount = extent.coupledPorts;
  }

  add(name: unknown, part: Atomic | Composition, overrides: unknown): PortHolder {
    const { composition, names, portCount } = this;
    this.checkOpen();
    if (!isComponentName(name)) this.refuse(wrongName(name));
    const params =
      overrides === undefined && part instanceof Atomic ? part.defaults : this.paramsFor(name, part, overrides);
    const [position, known] = [composition.size, names.size];
    if (names.add(name).size === known) this.refuse(`two components are named ${show(name)}`);
    const batch = composition.addComponent(name, part, params);
    this.portCount += part.inputs.count(params) + part.outputs.count(params);
    this.checkSize();
    return new PortHolder(composition, position, batch, portCount);
  }

  /** Adds all cells of a space, before any other component. Returns a function that gives the ports of a cell. */
  addCells(cell: Atomic, lattice: Lattice): (index: number) => PortHolder {
    const { composition, portCount } = this;
    const batch = composition.addCells(cell, lattice);
    const ports = batch.each.inputs + batch.each.outputs;
    this.portCount += lattice.cells * ports;
    this.checkSize();
    return (index) => new PortHolder(composition, index, batch, portCount + index * ports);
  }

  connect(from: unknown, to: unknown, transfer: unknown): void {
    this.checkOpen();
    if (!(from instanceof Endpoint && to instanceof Endpoint)) {
      this.refuse(`connect() takes two ports, such as a.out.x and b.in.y, not ${showPort(from)} and ${showPort(to)}`);
    }
    const mistake = this.findMistake(from, to, transfer);
    if (mistake !== undefined) this.refuse(`cannot connect ${showPort(from)} to ${showPort(to)}: ${mistake}`);
    const start = from.node;
    const end = to.node;
    const isNew = this.duplicates.noteUse(
      from.holder.firstPort + from.indexAmongAll,
      to.holder.firstPort + to.indexAmongAll,
    );
    if (!isNew && this.duplicates.has(start, end)) {
      this.refuse(`${showPort(from)} is connected to ${showPort(to)} twice`);
    }
    // Only the port of a coupled model, whose node is odd, adds its copy choice to the coupling.
    const copy = (start & 1) === 0 ? undefined : from.port.copy;
    const plain = copy === undefined && transfer === undefined;
    this.composition.addCoupling(start, end, plain ? undefined : { copy, transfer: transfer as Transfer | undefined });
    this.checkSize();
  }

  select(choose: unknown): void {
    this.checkOpen();
    if (typeof choose !== 'function') this.refuse(`select() takes a function, not ${show(choose)}`);
    this.composition.select = choose as Composition['select'];
  }

  place(component: unknown, worker: unknown): void {
    this.checkOpen();
    if (!(component instanceof PortHolder) || component.owner !== this.composition) {
      this.refuse(`place() takes a component that was added here, not ${show(component)}`);
    }
    if (typeof worker !== 'number' || worker < 0 || (worker | 0) !== worker) {
      this.refuse(`cannot place ${show(component.name)}: a worker is a whole number from 0, not ${show(worker)}`);
    }
    this.composition.hints.set(component.position, worker);
  }

  keepTogether(): void {
    this.checkOpen();
    this.composition.isUnit = true;
  }

  onRequest(handler: unknown, uses: readonly object[]): void {
    this.checkOpen();
    if (typeof handler !== 'function') this.refuse(`onRequest() takes a function, not ${show(handler)}`);
    if (this.composition.onRequest !== undefined) this.refuse('onRequest() may be called only once');
    this.composition.onRequest = handler as Composition['onRequest'];
    this.composition.uses = uses;
  }

  close(): void {
    this.open = false;
  }

  refuse(reason: string): never {
    throw new ModelError(`Coupled ${show(this.composition.name)}: ${reason}`);
  }

  private findMistake(from: Endpoint, to: Endpoint, transfer: unknown): string | undefined {
    const foreign = from.holder.owner === this.composition ? to : from;
    if (foreign.holder.owner !== this.composition) {
      return `${showPort(foreign)} belongs in ${show(foreign.holder.owner.name)}, and couplings cannot cross levels`;
    }
    const start = from.holder.position;
    const end = to.holder.position;
    return couplingMistake(from.isInput, start === ITSELF, to.isInput, end === ITSELF, start === end, transfer);
  }

  private paramsFor(name: string, part: Atomic | Composition, overrides: unknown): Params {
    if (!(part instanceof Atomic)) {
      if (Object.keys(overrides ?? {}).length === 0) return NO_PARAMS;
      this.refuse(`cannot add ${show(name)}: ${NO_PARAMETERS}`);
    }
    const params = part.paramsWith(overrides);
    if (typeof params === 'string') this.refuse(`cannot add ${show(name)}: ${params}`);
    // Sharing equal parameters lets the component join the batch before it.
    const previous = this.composition.batches.at(-1);
    if (previous?.part !== part) return params;
    for (const key in params) if (!Object.is(params[key], previous.params[key])) return params;
    return previous.params;
  }

  private checkOpen(): void {
    if (!this.open) this.refuse('it cannot be changed after its build function has returned');
  }

  private checkSize(): void {
    const { extent, componentTotal, couplingTotal } = this.composition;
    if (componentTotal > MOST_COMPONENTS) this.refuseSize(MOST_COMPONENTS, 'components');
    if (extent.inputs + extent.outputs + extent.coupledPorts > MOST_PORTS) this.refuseSize(MOST_PORTS, 'ports');
    if (couplingTotal > MOST_COUPLINGS) this.refuseSize(MOST_COUPLINGS, 'couplings');
  }

  private refuseSize(limit: number, what: string): never {
    this.refuse(`it has more than ${limit} ${what}, which is the limit`);
  }
}

function showPort(value: unknown): string {
  if (value instanceof Endpoint) return value.toString();
  return Array.isArray(value) ? 'a whole port array' : show(value);
}
