import { copyFunction, type Copy, type CopyChoice } from '../copying/choices.js';
import type { CouplingEffect } from '../modelling/composition/composition.js';
import { VALUE_PORT, type PortType } from '../modelling/port-types.js';
import type { Port } from '../modelling/ports.js';

/** What happens to a message on its route. */
export interface MessageTransform {
  readonly apply: (message: unknown) => unknown;
  /** The type of the port at which the route ends. */
  readonly toType: PortType;
  /** Whether the first thing that happens to the message is a built-in copy, which keeps only its plain data. */
  readonly copiesData: boolean;
}

/** The transform of routes between ports of one type that neither copy nor transfer. */
export const IDENTITY: MessageTransform = { apply: (message) => message, toType: VALUE_PORT, copiesData: false };

/** The effects of the couplings on a route so far. Equal paths are one object, so that routes share transforms. */
export class CouplingPath {
  private continuations: Map<CouplingEffect, CouplingPath> | undefined = undefined;
  private readonly endings: { from: Port; to: Port; transform: MessageTransform }[] = [];

  constructor(
    private readonly before?: CouplingPath,
    private readonly effect?: CouplingEffect,
  ) {}

  continuedBy(effect: CouplingEffect): CouplingPath {
    this.continuations ??= new Map();
    const path = this.continuations.get(effect) ?? new CouplingPath(this, effect);
    this.continuations.set(effect, path);
    return path;
  }

  /** The transform of a route that takes this path. `runChoice` applies where no port says how to copy. */
  transform(from: Port, to: Port, runChoice: CopyChoice): MessageTransform {
    for (const ending of this.endings) {
      if (isAlike(ending.from, from) && isAlike(ending.to, to)) return ending.transform;
    }
    const transform = createTransform(from, this.effects(), to, runChoice);
    // Ports that each bring a function of their own would make this list long, and never be found in it.
    if (this.endings.length < 16) this.endings.push({ from, to, transform });
    return transform;
  }

  effects(): CouplingEffect[] {
    const effects: CouplingEffect[] = [];
    for (let { effect, before } = this; effect !== undefined && before !== undefined; { effect, before } = before) {
      effects.push(effect);
    }
    return effects.reverse();
  }
}

/**
 * A message is copied before the transfer functions, which might change it, and after them, since they might keep it.
 * A transfer function may also change its type, so each copy follows the ports on its own side.
 */
function createTransform(
  from: Port,
  effects: readonly CouplingEffect[],
  to: Port,
  runChoice: CopyChoice,
): MessageTransform {
  const steps: Copy[] = [];
  let choice = from.copy;
  let firstChoice: CopyChoice | undefined;
  for (const { copy, transfer } of effects) {
    choice = prevailing(choice, copy);
    if (transfer === undefined) continue;
    if (steps.length === 0) steps.push(copyFunction((firstChoice = choice ?? runChoice)));
    steps.push(transfer);
    choice = undefined;
  }
  choice = prevailing(choice, to.copy) ?? runChoice;
  if (steps.length === 0 && from.type === to.type && (!to.type.needsCopy || choice === 'none')) return IDENTITY;
  const last = to.type.needsCopy ? copyFunction(choice) : to.type.check;
  firstChoice ??= choice;
  const facts = { toType: to.type, copiesData: firstChoice === 'deep' || firstChoice === 'msgpack' };
  if (steps.length === 0) return { apply: last, ...facts };
  const apply = (message: unknown): unknown => {
    for (const step of steps) message = step(message);
    return last(message);
  };
  return { apply, ...facts };
}

/** The earlier choice, except that a port that asks for a copy always gets one. */
function prevailing(earlier: CopyChoice | undefined, later: CopyChoice | undefined): CopyChoice | undefined {
  return earlier === undefined || earlier === 'none' ? (later ?? earlier) : earlier;
}

function isAlike(port: Port, other: Port): boolean {
  return port.type === other.type && port.copy === other.copy;
}
