// Moves messages along the flattened routes into the receivers' bags, and puts the receivers on the work list. Models
// send in their order of creation, so filling the bags at once gives the order that users are promised. Numbers and
// other values have separate functions, so that a number is never boxed.
import { doubleRegister } from '../../../../native-free/columns.js';
import { explained } from '../../errors.js';
import type { FlatNetwork } from '../layout/flat-network.js';
import type { StepState } from '../state/step-state.js';
import type { Bags } from './bags.js';
import { TooManyMessages } from './message-limit.js';

/** The number being sent. As an argument it would be boxed whenever a call is not inlined. */
export const outgoingNumber = doubleRegister();

/** Carries the messages of the routes that lead to other workers. */
export interface RemoteRoutes {
  /** The network's `targets`, with the remote routes complemented too, so that the hot loops need only one test. */
  readonly targets: Int32Array;
  /** By model: its worker, and whether anything that it sends leaves this kernel's `worker`. */
  readonly owners: Int32Array;
  readonly hasRemoteReceivers: Uint8Array;
  readonly worker: number;
  isRemote(route: number): boolean;
  /** The message is `outgoingNumber`. */
  sendNumber(route: number): void;
  sendValue(route: number, value: unknown): void;
  /** Updates the mirror of a cell on the worker `peer`, by a message to the input `FlatNetwork.mirrorInput(cell)`. */
  sendMirror(cell: number, peer: number, content: number | unknown[]): void;
}

/** What generated code calls to send a message. */
export interface Senders {
  /** Sends `outgoingNumber` along all routes of an output. */
  readonly sendNumber: (output: number) => void;
  readonly sendValue: (output: number, value: unknown) => void;
}

export interface Router extends Senders {
  /** Adds a message to the bag of an input of `model`, and returns the place at which the caller must store it. */
  readonly reserve: (input: number, model: number) => number;
  /** Adds a message of any type to the bag of an input of `model`. It is for callers off the hot path. */
  readonly deliver: (input: number, model: number, message: unknown) => void;
}

export function createRouter(
  network: Pick<FlatNetwork, 'routes' | 'describeInput'>,
  state: StepState,
  bags: Bags,
  remoteRoutes: RemoteRoutes | undefined,
): Router {
  const { firstRoute, receivers, transforms, transformOf } = network.routes;
  const { targets } = remoteRoutes ?? network.routes;
  const { clock, timeNext, hasInput, work } = state;
  const { counts, spillStarts, spillSizes, values } = bags;

  // An imported name is loaded and checked at each use, whereas this is a constant.
  const outgoing = outgoingNumber;

  function reserve(input: number, model: number): number {
    const count = counts[input];
    counts[input] = count + 1;
    if (count !== 0) {
      if (count > spillSizes[input]) bags.enlarge(input);
      return (spillStarts[input] + count) | 0;
    }
    if (timeNext[model] > clock[0] && hasInput[model] === 0) {
      work[state.workCount++] = model;
      state.needsSort |= (model - state.lastListed) >> 31; // It is set if the model is before the last one listed.
      state.lastListed = model;
    }
    hasInput[model] = 1;
    return input;
  }

  function deliver(input: number, model: number, message: unknown): void {
    const place = reserve(input, model);
    bags.storeOf(input)[place] = message;
  }

  function sendNumber(output: number): void {
    const end = firstRoute[(output + 1) | 0];
    let route = firstRoute[output];
    // Read before the loop: inside it, V8 does not always see that they are constants.
    const inputs = targets;
    const models = receivers;
    const store = bags;
    const number = outgoing[0];
    if ((state.messageTotal += end - route) > state.messageCeiling) throw new TooManyMessages(state.messageLimit);
    for (; route < end; route++) {
      const input = inputs[route];
      if (input >= 0) {
        const place = reserve(input, models[route]);
        store.numbers[place] = number;
      } else {
        sendNumberIndirectly(route);
      }
    }
  }

  function sendValue(output: number, value: unknown): void {
    const end = firstRoute[(output + 1) | 0];
    let route = firstRoute[output];
    const inputs = targets;
    const models = receivers;
    if ((state.messageTotal += end - route) > state.messageCeiling) throw new TooManyMessages(state.messageLimit);
    for (; route < end; route++) {
      const input = inputs[route];
      if (input >= 0) values[reserve(input, models[route])] = value;
      else sendIndirectly(route, value);
    }
  }

  function sendNumberIndirectly(route: number): void {
    if (transformOf[route] === 0) return remoteRoutes?.sendNumber(route);
    // A transfer function changes the number, and the next route needs the original.
    const number = outgoing[0];
    sendIndirectly(route, number);
    outgoing[0] = number;
  }

  /** The slower way, for a route that has a transform or leads to another worker. */
  function sendIndirectly(route: number, sent: unknown): void {
    const input = ~targets[route];
    const { apply, toType } = transforms[transformOf[route]];
    try {
      const value = apply(sent);
      if (toType.isNumeric) outgoing[0] = value as number;
      if (remoteRoutes?.isRemote(route) === true) {
        return toType.isNumeric ? remoteRoutes.sendNumber(route) : remoteRoutes.sendValue(route, value);
      }
      const place = reserve(input, receivers[route]);
      if (toType.isNumeric) bags.numbers[place] = outgoing[0];
      else values[place] = value;
    } catch (error) {
      throw explained(`sending to ${network.describeInput(input)}`, error);
    }
  }

  return { sendNumber, sendValue, reserve, deliver };
}
