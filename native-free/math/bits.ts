// The parts of a double. Its high word holds the sign, the 11 bits of the exponent and the first 20 of the fraction.
const double = Float64Array.of(1);
const words = new Int32Array(double.buffer);
const HIGH = words[0] === 0 ? 1 : 0;
const LOW = 1 - HIGH;

const POWERS_OF_TWO = new Float64Array(1074 + 1024);
for (let index = 0, power = Number.MIN_VALUE; power < Infinity; power *= 2) POWERS_OF_TWO[index++] = power;

/**
 * Returns room for the arguments of a function that works in place. An explicit buffer has a constant address in V8.
 */
export function scratch(length: number): Float64Array {
  return new Float64Array(new ArrayBuffer(8 * length));
}

/** Returns 2 to the power of a whole `exponent` from -1074 to 1023. */
export function twoTo(exponent: number): number {
  return POWERS_OF_TWO[exponent + 1074];
}

/** Returns `x` times 2 to the `exponent`, rounded once, for an `x` near 1 and an exponent up to 1,100 in size. */
export function scale(x: number, exponent: number): number {
  return x * twoTo(exponent >> 1) * twoTo(exponent - (exponent >> 1));
}

export function highWord(x: number): number {
  double[0] = x;
  return words[HIGH];
}

/** Returns `x` cut off after 21 significant bits, so that the product of two such numbers is exact. */
export function head(x: number): number {
  const values = double;
  values[0] = x;
  clearLowWord();
  return values[0];
}

function clearLowWord(): void {
  words[LOW] = 0;
}

/** The whole part of the logarithm to base 2, for a finite `x` > 0. */
export function exponentOf(x: number): number {
  return (highWord(x) >> 20 || (highWord(x * twoTo(54)) >> 20) - 54) - 1023;
}

/** The significand, from 1 to below 2, for a finite `x` > 0. */
export function significandOf(x: number): number {
  return x / twoTo(exponentOf(x));
}
