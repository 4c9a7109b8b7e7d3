import { Hash } from './hash.js';

/** A hash of the results of each function of `Math` that the language lets an engine approximate. */
export type MathFingerprint = Readonly<Record<string, number>>;

const PROBES = 2000;
// prettier-ignore
const FUNCTIONS = [
  'acos', 'acosh', 'asin', 'asinh', 'atan', 'atan2', 'atanh', 'cbrt', 'cos', 'cosh', 'exp', 'expm1', 'hypot', 'log',
  'log10', 'log1p', 'log2', 'pow', 'sin', 'sinh', 'tan', 'tanh',
] as const;

let known: MathFingerprint | undefined;

/** Of this process. Processes whose fingerprints differ may get different results from one model. */
export function mathFingerprint(): MathFingerprint {
  return (known ??= Object.fromEntries(FUNCTIONS.map((name) => [name, hashResults(Math[name])])));
}

/** The functions that differ, as `Math.pow`. One that only one of the fingerprints knows is passed over. */
export function differingFunctions(first: MathFingerprint, second: MathFingerprint): string[] {
  return Object.keys(first)
    .filter((name) => Object.hasOwn(second, name) && first[name] !== second[name])
    .map((name) => `Math.${name}`);
}

function hashResults(operation: (first: number, second: number) => number): number {
  const hash = new Hash();
  for (let probe = 1; probe <= PROBES; probe++) {
    hash.addNumber(operation(probe / (PROBES + 1), probe / 301)).addNumber(operation(1 + probe / 97, probe / -701));
  }
  return hash.words[0];
}
