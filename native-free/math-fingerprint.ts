// ECMAScript lets an engine approximate `**` and most functions of `Math`, and engines differ in the last bit. A
// fingerprint hashes their results on fixed arguments. Checkpoints and ledgers hold these hashes, so a function's
// arguments can change only together with its key.

/** A hash of the results of each function of `Math` that the language lets an engine approximate, and of `**`. */
export type MathFingerprint = Readonly<Record<string, number>>;

type Operation = (first: number, second: number) => number;

// prettier-ignore
const FUNCTIONS = [
  'acos', 'acosh', 'asin', 'asinh', 'atan', 'atan2', 'atanh', 'cbrt', 'cos', 'cosh', 'exp', 'expm1', 'hypot', 'log',
  'log10', 'log1p', 'log2', 'pow', 'sin', 'sinh', 'tan', 'tanh',
] as const;
const OPERATOR = '**';

/** Two maths libraries differ on a few arguments in a hundred, so this many rounds of four calls tell them apart. */
const ROUNDS = 100;
/**
 * Some differences are too rare to be met by chance. On the first three of these, as bases of the power 1.7, the GNU C
 * library gives other results with and without fused multiply-add. On the others, Chromium 156 differs from Node 20 in
 * `atanh`, `expm1`, `log1p`, `sinh` or `tanh`.
 */
const HARD_CASES = [2.192, 3.717, 4.514, ...[1520, 2418, 2690, 2959, 3651, 4350, 7136, 8018].map((n) => n / 40001)];
const HARD_EXPONENT = 1.7;

let known: MathFingerprint | undefined;

/** Returns the fingerprint of this process. Processes with different ones may get different results from one model. */
export function mathFingerprint(): MathFingerprint {
  return (known ??= Object.fromEntries([
    ...FUNCTIONS.map((name) => [name, hashResults(Math[name].bind(Math))] as const),
    [OPERATOR, hashResults((base, exponent) => base ** exponent)],
  ]));
}

/** Names the functions that differ, as `Math.pow` or `**`. A function that one fingerprint lacks is ignored. */
export function differingFunctions(first: MathFingerprint, second: MathFingerprint): string[] {
  return Object.keys(first)
    .filter((name) => Object.hasOwn(second, name) && first[name] !== second[name])
    .map((name) => (name === OPERATOR ? name : `Math.${name}`));
}

function hashResults(operation: Operation): number {
  const results = new Float64Array(4 * ROUNDS + HARD_CASES.length);
  for (let round = 0; round < ROUNDS; round++) {
    const share = (round + 1) / (ROUNDS + 1);
    results[4 * round] = operation(share, 7 * share);
    results[4 * round + 1] = operation(-share, round);
    results[4 * round + 2] = operation(1 + 20 * share, -3 * share);
    results[4 * round + 3] = operation(700 / (round + 1), share);
  }
  HARD_CASES.forEach((base, index) => (results[4 * ROUNDS + index] = operation(base, HARD_EXPONENT)));
  const words = new Int32Array(results.buffer);
  let sum = 0;
  // This loop runs before V8 has optimised it, and calling `Hash` for each result would cost more than all the rest.
  for (let index = 0; index < results.length; index++) {
    // NaN has many bit patterns, and engines differ in which they store.
    const bits = results[index] === results[index] ? words[2 * index] ^ words[2 * index + 1] : 0;
    sum = Math.imul(sum ^ (sum >>> 15) ^ bits, 0x2c1b3c6d);
  }
  return sum;
}
