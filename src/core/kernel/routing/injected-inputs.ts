import { explained, show } from '../../errors.js';
import { routesFrom } from '../../structure/follow.js';
import { describeTerminal, pathOf, type Terminal } from '../../structure/model-node.js';
import type { Kernel } from '../kernel.js';
import type { Layout } from '../layout/network.js';

/** A message from outside, at the end of its route. In a bag it comes after those from models. */
export interface Arrival {
  readonly model: number;
  readonly input: number;
  readonly value: unknown;
}

/** What a message that is put into any input turns into. */
export function arrivalsOf({ roster, copy }: Layout, start: Terminal, message: unknown): Arrival[] {
  try {
    if (start.port.numeric && typeof message !== 'number') {
      throw new TypeError(`the port takes numbers, not ${show(message)}`);
    }
    return routesFrom(start, copy).map(({ target: { part, index }, treatment }) => ({
      model: part.model,
      input: roster.firstInput[part.model] + index,
      value: treatment.apply(message),
    }));
  } catch (error) {
    throw explained(
      `Cannot inject into ${describeTerminal(start, pathOf(start.part) || start.part.definition.name)}`,
      error,
    );
  }
}

/** After the output of a step. */
export function deliverArrivals({ network, mail, bags, state }: Kernel<Layout>, arrivals: readonly Arrival[]): void {
  for (const { model, input, value } of arrivals) {
    const place = mail.admit(input, model);
    if (network.isNumeric(input)) bags.numbers[place] = value as number;
    else bags.values[place] = value;
  }
  state.messageTotal += arrivals.length;
}
