// The ways of copying a message for its receivers, among which a port or a run chooses. `saving.ts` has those for
// states.
import { show } from '../errors.js';
import { hint } from '../names.js';
import { deepCopy } from './deep-copy.js';
import { decodeValue, encodeInPlace } from './msgpack.js';

export type Copy = (message: unknown) => unknown;

const COPIES = {
  deep: deepCopy,
  none: (message: unknown): unknown => message,
  msgpack: (message: unknown): unknown => decodeValue(encodeInPlace(message)),
};

/**
 * The name of a built-in way of copying a message. `deep` is the default. `none` passes the object itself, which is
 * right only if nobody changes it afterwards. `msgpack` encodes and decodes it, as happens between workers.
 *
 * @useDeclaredType
 */
export type CopyName = keyof typeof COPIES;

/** How a message that is an object is copied for each receiver: by a built-in way, or by a function of your own. */
export type CopyChoice<Message = unknown> = CopyName | ((message: Message) => Message);

export const COPY_NAMES = Object.keys(COPIES) as CopyName[];

/** Says what is wrong with a choice, if anything. */
export function checkCopyChoice(choice: unknown): string | undefined {
  if (choice === undefined || typeof choice === 'function' || COPY_NAMES.includes(choice as CopyName)) return undefined;
  if (typeof choice === 'string') return `there is no copy choice ${show(choice)}. ${hint(choice, COPY_NAMES)}`;
  return `copy must be a name or a function, not ${show(choice)}`;
}

/** Returns the function that implements a choice. A user's function is called only for objects. */
export function copyFunction(choice: CopyChoice): Copy {
  if (typeof choice === 'string') return COPIES[choice];
  return (message) => {
    if (typeof message !== 'object' || message === null) return message;
    const copy = choice(message);
    if (copy === undefined) throw new TypeError('the copy function returned nothing');
    return copy;
  };
}
