import { dissect } from './anatomy.js';
import { isObject } from './object-graph.js';
import { describeProperty, hasSpecialProperties, isAccessor, isProxy, propertiesOf } from './properties.js';

/** What the copy of a message would leave behind, among the first `most` objects of `root`, if anything. */
export function findLoss(root: unknown, most = Infinity): string | undefined {
  const objects = new Set(isObject(root) ? [root] : []);
  // The loop also visits those that it adds.
  for (const object of objects) {
    if (isProxy(object)) return 'a Proxy';
    const lost = hasSpecialProperties(object)
      ? propertiesOf(object).find(
          ([key, descriptor]) =>
            isAccessor(descriptor) || !descriptor.enumerable || typeof key === 'symbol' || ArrayBuffer.isView(object),
        )
      : undefined;
    if (lost !== undefined) return describeProperty(lost);
    const anatomy = dissect(object);
    const parts = typeof anatomy === 'string' ? [] : anatomy.parts;
    for (let at = 0; at < parts.length && at < most && objects.size < most; at++) {
      if (isObject(parts[at])) objects.add(parts[at] as object);
    }
  }
  return undefined;
}

/** The end of a warning, for what `findLoss` has found. */
export function explainLoss(loss: string): string {
  return `has ${loss}, and its copy has only the plain data that it shows at that moment. Use plain properties, or put accessors in a class`;
}
