import { show } from '../errors.js';

/** What the simulator knows about the messages of one type of port. */
export interface PortType {
  /**
   * Whether its messages are doubles. These travel unboxed, by routes of their own and in a typed array of the bags.
   * Saved trees and the shapes in traces store this flag to tell the types apart.
   */
  readonly isNumeric: boolean;
  /** Whether a receiver could change a message in place, so that the run's choice of copying applies to it. */
  readonly needsCopy: boolean;
  /** The TypeScript type of its messages, if the port's declaration gives none. */
  readonly typeName: string;
  /** Returns the message, or throws a `TypeError` if the port cannot take it. */
  readonly check: (message: unknown) => unknown;
}

/** The type of `port.number()`. */
export const NUMBER_PORT: PortType = {
  isNumeric: true,
  needsCopy: false,
  typeName: 'number',
  check(message) {
    if (typeof message !== 'number') throw new TypeError(`the port takes numbers, not ${show(message)}`);
    return message;
  },
};

/** The type of `port()`, which takes any value. */
export const VALUE_PORT: PortType = {
  isNumeric: false,
  needsCopy: true,
  typeName: 'unknown',
  check: (message) => message,
};

export const PORT_TYPES: readonly PortType[] = [NUMBER_PORT, VALUE_PORT];

/** The type that a stored `isNumeric` stands for. */
export function storedPortType(isNumeric: boolean): PortType {
  return isNumeric ? NUMBER_PORT : VALUE_PORT;
}
