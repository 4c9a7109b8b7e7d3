import { PairSet } from '../../native-free/pair-set.js';
import { Atomic } from './atomic.js';
import { NO_PARAMS, type Composition, type Transfer } from './composition.js';
import { Endpoint, ITSELF, PortHolder } from './endpoints.js';
import { ModelError, show } from './errors.js';
import type { Params } from './port-list.js';

/** Over all depths. Sharing definitions can describe an enormous model in a few lines, so these are checked early. */
export const LIMITS = { components: 16_000_000, ports: 200_000_000, couplings: 100_000_000 };

/** Fills one composition, and refuses each mistake in the call that makes it. */
export class CompositionBuilder {
  readonly itself: PortHolder;
  /** Dropped when building ends, which frees it and closes the builder. */
  private made: PairSet | undefined = new PairSet();

  constructor(private readonly composition: Composition) {
    this.itself = new PortHolder(composition, ITSELF, composition, NO_PARAMS);
  }

  add(name: unknown, part: Atomic | Composition, overrides: unknown): PortHolder {
    const { composition } = this;
    this.checkOpen();
    if (typeof name !== 'string' || name === '' || name.includes('.')) {
      this.refuse(`a component's name must be a string that is not empty and has no dot, not ${show(name)}`);
    }
    if (composition.positions.has(name)) this.refuse(`two components are named ${show(name)}`);
    const params = paramsOf(part, overrides);
    if (typeof params === 'string') this.refuse(`cannot add ${show(name)}: ${params}`);
    const position = composition.addComponent(name, part, params);
    const { total } = composition;
    if (total.components > LIMITS.components) this.refuseSize('components');
    if (total.ports > LIMITS.ports) this.refuseSize('ports');
    if (total.couplings > LIMITS.couplings) this.refuseSize('couplings');
    return new PortHolder(composition, position, part, params);
  }

  connect(from: unknown, to: unknown, transfer: unknown): void {
    const made = this.checkOpen();
    if (!(from instanceof Endpoint && to instanceof Endpoint)) {
      this.refuse(`connect() takes two ports, such as a.out.x and b.in.y, not ${showPort(from)} and ${showPort(to)}`);
    }
    const mistake = this.findMistake(from, to, transfer);
    if (mistake !== undefined) this.refuse(`cannot connect ${showPort(from)} to ${showPort(to)}: ${mistake}`);
    const fromNumber = from.number;
    const toNumber = to.number;
    if (!made.add(fromNumber, toNumber)) this.refuse(`${showPort(from)} is connected to ${showPort(to)} twice`);
    this.composition.addCoupling(fromNumber, toNumber, transfer as Transfer | undefined);
    if (this.composition.total.couplings > LIMITS.couplings) this.refuseSize('couplings');
  }

  select(choose: unknown): void {
    this.checkOpen();
    if (typeof choose !== 'function') this.refuse(`select() takes a function, not ${show(choose)}`);
    this.composition.select = choose as Composition['select'];
  }

  close(): void {
    this.made = undefined;
  }

  refuse(reason: string): never {
    throw new ModelError(`Coupled ${show(this.composition.name)}: ${reason}`);
  }

  private findMistake(from: Endpoint, to: Endpoint, transfer: unknown): string | undefined {
    const stranger = from.holder.owner === this.composition ? to : from;
    if (stranger.holder.owner !== this.composition) {
      return `${showPort(stranger)} belongs in ${show(stranger.holder.owner.name)}, and couplings cannot cross levels`;
    }
    if (from.isInput !== (from.holder.position === ITSELF)) {
      return "a coupling starts at a component's output or at the coupled model's own input";
    }
    if (to.isInput === (to.holder.position === ITSELF)) {
      return "a coupling ends at a component's input or at the coupled model's own output";
    }
    if (from.holder.position === to.holder.position) return 'a model cannot be coupled to itself';
    if (transfer === undefined || typeof transfer === 'function') return undefined;
    return `the transfer must be a function, not ${show(transfer)}`;
  }

  private checkOpen(): PairSet {
    return this.made ?? this.refuse('it cannot be changed after its build function has returned');
  }

  private refuseSize(what: keyof typeof LIMITS): never {
    this.refuse(`it has more than ${LIMITS[what]} ${what}, which is the limit`);
  }
}

function paramsOf(part: Atomic | Composition, overrides: unknown): Params | string {
  if (part instanceof Atomic) return part.paramsWith(overrides);
  if (overrides === undefined || Object.keys(overrides ?? {}).length === 0) return NO_PARAMS;
  return 'a coupled model takes no parameters; make it with a function of your own instead';
}

function showPort(value: unknown): string {
  if (value instanceof Endpoint) return value.toString();
  return Array.isArray(value) ? 'a whole port array' : show(value);
}
