// Logarithms, by the methods of fdlibm. Each writes x as 2^k * (1 + f) with 1 + f between sqrt(1/2) and sqrt(2). With
// s = f / (2 + f), log(1 + f) is 2s + s * R(s^2), where R is a minimax polynomial.
import { exponentOf, head, highWord, scratch, significandOf, twoTo } from './bits.js';

/** The head and the tail add up to log 2. The head has so few bits that its product with an exponent is exact. */
const LN2_HEAD = 0.6931471803691238;
const LN2_TAIL = 1.9082149292705877e-10;
/** Other files copy the two constants from here, because V8 would load an exported constant at each use. */
export const LN2_PARTS = [LN2_HEAD, LN2_TAIL] as const;

const R1 = 0.6666666666666735;
const R2 = 0.3999999999940942;
const R3 = 0.2857142874366239;
const R4 = 0.22222198432149784;
const R5 = 0.1818357216161805;
const R6 = 0.15313837699209373;
const R7 = 0.14798198605116586;

/** Added to a high word, this carries into the exponent if the significand is above sqrt(2). */
const CARRY_AT_ROOT_TWO = 0x95f64;

const SMALLEST_NORMAL = 2.2250738585072014e-308;

const operand = scratch(1);

/** Returns the natural logarithm of `x`. */
export function log(x: number): number {
  const values = operand;
  values[0] = x;
  logInPlace();
  return values[0];
}

function logInPlace(): void {
  let x = operand[0];
  let k = 0;
  if (!(x >= SMALLEST_NORMAL && x < Infinity)) {
    if (!isPositiveAndFinite(x)) {
      operand[0] = logAtEdge(x);
      return;
    }
    x *= twoTo(54);
    k = -54;
  }
  const high = highWord(x);
  const exponent = ((high + CARRY_AT_ROOT_TWO) >> 20) - 1023;
  const fraction = high & 0xfffff;
  const f = x * twoTo(0 - exponent) - 1;
  k += exponent;
  const s = f / (2 + f);
  const z = s * s;
  const w = z * z;
  const r = z * (R1 + w * (R3 + w * (R5 + w * R7))) + w * (R2 + w * (R4 + w * R6));
  const tail = k * LN2_TAIL;
  let excess: number;
  if (((fraction + 2) & 0xfffff) < 3) {
    excess = f * f * (0.5 - (1 / 3) * f) - tail;
  } else if (((fraction - 0x6147a) | (0x6b851 - fraction)) > 0) {
    // Near sqrt(2), f is at its largest, and this order of the terms loses less.
    const halfSquare = 0.5 * f * f;
    excess = halfSquare - (s * (halfSquare + r) + tail);
  } else {
    excess = s * (f - r) - tail;
  }
  operand[0] = k * LN2_HEAD - (excess - f);
}

/** Returns the natural logarithm of 1 + `x`. It stays accurate for a small `x`. */
export function log1p(x: number): number {
  if (!isPositiveAndFinite(1 + x)) return logAtEdge(1 + x);
  const size = highWord(Math.abs(x));
  if (size < 0x3e200000) return size < 0x3c900000 ? x : x - x * x * 0.5;
  let k = 0;
  let f = x;
  let roundingError = 0;
  let isNearPowerOfTwo = false;
  if (size >= (x > 0 ? 0x3fda827a : 0x3fd2bec5)) {
    const sum = size < 0x43400000 ? 1 + x : x;
    const fraction = highWord(sum) & 0xfffff;
    k = exponentOf(sum);
    if (size < 0x43400000) roundingError = (k > 0 ? 1 - (sum - x) : x - (sum - 1)) / sum;
    if (fraction >= 0x6a09e) k++;
    f = sum * twoTo(-k) - 1;
    isNearPowerOfTwo = fraction === 0 || fraction > 0xffffc;
  }
  const halfSquare = 0.5 * f * f;
  const tail = k * LN2_TAIL + roundingError;
  if (isNearPowerOfTwo) return k * LN2_HEAD - (halfSquare * (1 - (2 / 3) * f) - tail - f);
  const s = f / (2 + f);
  const z = s * s;
  const r = z * (R1 + z * (R2 + z * (R3 + z * (R4 + z * (R5 + z * (R6 + z * R7))))));
  return k * LN2_HEAD - (halfSquare - (s * (halfSquare + r) + tail) - f);
}

const LOG2_E_HEAD = 1.4426950407214463;
const LOG2_E_TAIL = 1.6751713164886512e-10;

/** Returns the logarithm of `x` to base 2. */
export function log2(x: number): number {
  if (!isPositiveAndFinite(x)) return logAtEdge(x);
  const significand = significandOf(x);
  const carry = ((highWord(significand) + CARRY_AT_ROOT_TWO) >> 20) - 1023;
  const k = exponentOf(x) + carry;
  const f = significand / (1 + carry) - 1;
  const halfSquare = 0.5 * f * f;
  const s = f / (2 + f);
  const z = s * s;
  const w = z * z;
  const r = z * (R1 + w * (R3 + w * (R5 + w * R7))) + w * (R2 + w * (R4 + w * R6));
  const logHead = head(f - halfSquare);
  const logTail = f - logHead - halfSquare + s * (halfSquare + r);
  const product = logHead * LOG2_E_HEAD;
  const sum = k + product;
  return (logTail + logHead) * LOG2_E_TAIL + logTail * LOG2_E_HEAD + (k - sum + product) + sum;
}

const LOG10_2_HEAD = 0.30102999566361177;
const LOG10_2_TAIL = 3.694239077158931e-13;
const LOG10_E = 0.4342944819032518;

/** Returns the logarithm of `x` to base 10. */
export function log10(x: number): number {
  if (!isPositiveAndFinite(x)) return logAtEdge(x);
  // Rounding the exponent towards 0 gives both terms the same sign, so they do not cancel.
  const k = exponentOf(x) + (x < 1 ? 1 : 0);
  return k * LOG10_2_TAIL + LOG10_E * log(x / twoTo(k)) + k * LOG10_2_HEAD;
}

function isPositiveAndFinite(x: number): boolean {
  return x > 0 && x < Infinity;
}

function logAtEdge(x: number): number {
  return x === 0 ? -Infinity : x > 0 ? Infinity : NaN;
}
