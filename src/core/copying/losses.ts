// Finds what the copy of a message would silently drop, such as an accessor, so that the run can warn of it.
import { decompose } from './graph/decompose.js';
import { isObject } from './graph/object-graph.js';
import { describeProperty, hasSpecialProperties, isAccessor, isProxy, propertiesOf } from './graph/properties.js';

/** Names the first thing that a copy of `root` would drop, if there is any. It examines at most `most` objects. */
export function findLoss(root: unknown, most = Infinity): string | undefined {
  const objects = new Set(isObject(root) ? [root] : []);
  // The loop also visits the objects that it adds.
  for (const object of objects) {
    if (isProxy(object)) return 'a Proxy';
    const lost = hasSpecialProperties(object)
      ? propertiesOf(object).find(
          ([key, descriptor]) =>
            isAccessor(descriptor) || !descriptor.enumerable || typeof key === 'symbol' || ArrayBuffer.isView(object),
        )
      : undefined;
    if (lost !== undefined) return describeProperty(lost);
    let partsSeen = 0;
    for (const part of partsOf(object)) {
      if (++partsSeen > most || objects.size >= most) break;
      if (isObject(part)) objects.add(part);
    }
  }
  return undefined;
}

/** A collection is iterated and not decomposed, because it may be long and only its start may be needed. */
function partsOf(object: object): Iterable<unknown> {
  if (object instanceof Map || object instanceof Set) return object.values();
  if (Array.isArray(object)) return object as unknown[];
  const decomposition = decompose(object);
  return typeof decomposition === 'string' ? [] : decomposition.parts;
}

/** Returns the end of the warning about what `findLoss` has found. */
export function explainLoss(loss: string): string {
  return `has ${loss}, and its copy has only the plain data that it shows at that moment. Use plain properties, or put accessors in a class`;
}
