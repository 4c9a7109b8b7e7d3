import { show } from '../../../core/errors.js';
import { Atomic } from '../../../core/modelling/atomic.js';
import { isDefinition, type Definition } from '../../../core/modelling/definition.js';
import type { Params } from '../../../core/modelling/port-list.js';
import { word, type Group } from '../text/groups.js';
import type { Scanner } from '../text/scanner.js';
import { SourceError, type Place } from '../text/source.js';
import { BUILT_IN_CLASSES } from './built-in.js';

/** The exports of the file that the user gave with `--classes`, if any. */
export type OwnClasses = Readonly<Record<string, unknown>> | undefined;

/**
 * Finds the definition of a class, and reads an instance's parameters from its group. A user's class is found by the
 * name of its export or of its definition, and takes precedence over a built-in class.
 */
export function instantiate(
  className: string,
  place: Place,
  group: Group,
  own: OwnClasses,
): [Definition, Params | undefined] {
  const definitions = Object.entries(own ?? {}).filter((entry): entry is [string, Definition] =>
    isDefinition(entry[1]),
  );
  const [, found] =
    definitions.find(([name]) => name.toLowerCase() === className) ??
    definitions.find(([, { name }]) => name.toLowerCase() === className) ??
    [];
  if (found !== undefined) return [found, found instanceof Atomic ? paramsFor(found, group) : undefined];
  const builtIn = BUILT_IN_CLASSES.get(className);
  if (builtIn !== undefined) return withClassAdvice(className, () => builtIn(group));
  const advice =
    own === undefined
      ? 'Write it with atomic(), and name its file with --classes'
      : `The file of classes exports ${definitions.map(([name]) => name).join(', ') || 'no model'}`;
  throw new SourceError(place, `there is no atomic class ${show(className)}. ${advice}`);
}

/**
 * Runs an action that uses a built-in class, and adds advice on `--classes` to its error. Many models come with a class
 * of their own that has a built-in name, but other keys and ports.
 */
export function withClassAdvice<Result>(builtInName: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    throw new SourceError(
      error.place,
      `${error.sentence} The built-in class ${show(builtInName)} is in use. If the model has its own, write it with atomic(), and name its file with --classes`,
    );
  }
}

/** Reads each parameter of a user's class as the type of its default. A time is converted to milliseconds. */
function paramsFor({ defaults }: Atomic, group: Group): Params {
  const readAs = (type: string, scanner: Scanner): unknown => {
    if (type === 'number') return scanner.peek(/\d+ *:/y) === undefined ? scanner.number() : scanner.time();
    return type === 'boolean'
      ? ['true', '1'].includes(scanner.expect(/(true|false|0|1)(?!\S)/y, 'true or false'))
      : word(scanner);
  };
  return Object.fromEntries(
    Object.entries(defaults).map(([name, usual]) => {
      const key = name.toLowerCase();
      if (!Array.isArray(usual)) return [name, group.optional(key, (scanner) => readAs(typeof usual, scanner))];
      return [
        name,
        group.has(key)
          ? group.all(key, (scanner) => readAs(typeof usual[0] === 'string' ? 'string' : 'number', scanner))
          : undefined,
      ];
    }),
  );
}
