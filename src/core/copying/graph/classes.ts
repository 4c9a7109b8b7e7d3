// The registry of classes whose instances may be encoded, and the test of whether an instance can be copied at all.
import { ModelError, show } from '../../errors.js';

const prototypesByName = new Map<string, object>();
const namesByPrototype = new WeakMap<object, string>();
const obstacles = new WeakMap<object, string | undefined>();

/**
 * Registers a class, so that its instances can be sent between workers and saved in checkpoints. Call it where the
 * class is defined. An instance is rebuilt from its own properties, without a call of its constructor.
 *
 * @param type - The class.
 * @param name - The name under which instances are stored. The default is the name of the class, so give another if two
 *   classes have the same.
 * @throws A {@link ModelError} if the class has `#private` members, or extends a built-in class such as `Map`.
 * @example
 * ```ts
 * import { registerClass } from 'warpdevs';
 *
 * export class Job {
 *   visits = 0;
 * }
 * registerClass(Job);
 * ```
 */
export function registerClass(type: abstract new (...args: never[]) => object, name?: string): void {
  const prototype: unknown = typeof type === 'function' ? type.prototype : undefined;
  if (typeof prototype !== 'object' || prototype === null) {
    throw new ModelError(`registerClass() takes a class, not ${show(type)}`);
  }
  const obstacle = findObstacle(prototype);
  if (obstacle !== undefined) throw new ModelError(`Cannot register the class ${className(prototype)}: ${obstacle}`);
  namesByPrototype.set(prototype, name ?? type.name);
  prototypesByName.set(name ?? type.name, prototype);
}

/** Returns the name under which a class is encoded. Throws if the class is not registered, or shares that name. */
export function registeredName(prototype: object): string {
  const name = namesByPrototype.get(prototype);
  const shown = className(prototype);
  if (name === undefined) {
    throw new TypeError(`an instance of ${shown} cannot travel as msgpack until you call registerClass(${shown})`);
  }
  if (prototypesByName.get(name) !== prototype) {
    throw new TypeError(`two classes are registered as ${show(name)}; pass registerClass() another name for one`);
  }
  return name;
}

export function registeredPrototype(name: string): object {
  const prototype = prototypesByName.get(name);
  if (prototype === undefined) throw new TypeError(`no class is registered as ${show(name)}`);
  return prototype;
}

export function className(prototype: object): string {
  const { constructor } = prototype as { constructor?: { name?: string } };
  return constructor?.name || 'an unnamed class';
}

/**
 * Says why instances with this prototype cannot be rebuilt from their own properties, or returns undefined if they can.
 */
export function findObstacle(prototype: object): string | undefined {
  if (!obstacles.has(prototype)) obstacles.set(prototype, inspectChain(prototype));
  return obstacles.get(prototype);
}

function inspectChain(prototype: object): string | undefined {
  for (let link: unknown = prototype; link !== null && link !== Object.prototype; link = Object.getPrototypeOf(link)) {
    const { constructor } = link as { constructor?: unknown };
    const source = typeof constructor === 'function' && Object.hasOwn(link as object, 'constructor') ? constructor : '';
    // No reflection shows private fields or internal slots, so the class's text is the only evidence.
    const text = source.toString();
    if (text.includes('[native code]')) return 'it keeps built-in state that cannot be read';
    if (usesPrivateMembers(text)) return 'it has #private members';
    if (text === '' && Symbol.toStringTag in (link as object)) return 'it keeps built-in state that cannot be read';
  }
  return undefined;
}

/**
 * Searches the source of a class for `#private` members, and for the helpers into which compilers turn them. Static
 * members belong to the class and not to an instance, so they do no harm.
 */
function usesPrivateMembers(text: string): boolean {
  const statics = [...text.matchAll(/\bstatic\s+(?:(?:get|set|async)\s+)?(#[\w$]+)/g)].map((match) => match[1]);
  const used = [...text.matchAll(/[\w$)\]]\s*\??\.(#[\w$]+)/g)].map((match) => match[1]);
  return used.some((name) => !statics.includes(name)) || /__classPrivateField|__private(Get|Add)/.test(text);
}
