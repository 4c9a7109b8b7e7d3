import type { Atomic } from '../../modelling/atomic.js';

/** Whether a kind can read `elapsed`. If not, its loops skip `timeLast`, and pass no double that might be boxed. */
export function seesElapsed({ functions }: Atomic): boolean {
  return [functions.external, functions.confluent].some((given) => given !== undefined && mayReadThirdArgument(given));
}

/** This is false only if the text shows at most two plain or destructured parameters, and no use of `arguments`. */
function mayReadThirdArgument(given: unknown): boolean {
  const text = Function.prototype.toString.call(given);
  const isPlain = /^[\w\s$]*\([\w\s$,{}:]*\)/.test(text) && !/arguments|eval|\[native code\]/.test(text);
  return !isPlain || (given as () => unknown).length > 2;
}
