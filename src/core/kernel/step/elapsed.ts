import type { Atomic } from '../../modelling/atomic.js';

/** If no function of a kind can see `elapsed`, that saves a column of traffic and, in a real call, a boxed double. */
export function seesElapsed({ functions }: Atomic): boolean {
  return [functions.external, functions.confluent].some((given) => given !== undefined && mayReadThirdArgument(given));
}

/** False only if its text shows at most two plain or destructured parameters, and no other way to the arguments. */
function mayReadThirdArgument(given: unknown): boolean {
  const text = Function.prototype.toString.call(given);
  const isPlain = /^[\w\s$]*\([\w\s$,{}:]*\)/.test(text) && !/arguments|eval|\[native code\]/.test(text);
  return !isPlain || (given as () => unknown).length > 2;
}
