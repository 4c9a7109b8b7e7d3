// The exponential function, by the methods of fdlibm. They write x as k * log 2 + r, with r at most half of log 2 in
// size. A rational function gives e^r, and 2^k scales it.
import { highWord, scale, scratch, twoTo } from './bits.js';
import { LN2_PARTS } from './logarithm.js';

const [LN2_HEAD, LN2_TAIL] = LN2_PARTS;

/** Beyond these, e^x is infinite or 0. */
const OVERFLOW = 709.782712893384;
const UNDERFLOW = -745.1332191019411;

/** The polynomial in r^2 that gives r * (e^r + 1) / (e^r - 1) - 2. */
export const EXP_COEFFICIENTS = [
  0.16666666666666602, -0.0027777777777015593, 6.613756321437934e-5, -1.6533902205465252e-6, 4.1381367970572385e-8,
] as const;
const [P1, P2, P3, P4, P5] = EXP_COEFFICIENTS;

/** The same function, as `expm1` needs it: in r^2 / 2, and to more bits. */
const Q1 = -0.03333333333333313;
const Q2 = 0.0015873015872548146;
const Q3 = -7.93650757867488e-5;
const Q4 = 4.008217827329362e-6;
const Q5 = -2.0109921818362437e-7;

/** Half of log 2 and three halves of it, to the 21 bits by which fdlibm compares them. */
const FIRST_HALFWAY = 0.3465735912322998;
const SECOND_HALFWAY = 1.0397205352783203;

const operand = scratch(1);

/** Returns e to the power of `x`. */
export function exp(x: number): number {
  const values = operand;
  values[0] = x;
  expInPlace();
  return values[0];
}

function expInPlace(): void {
  const values = operand;
  const x = values[0];
  const size = Math.abs(x);
  if (!(size >= 3.725290298461914e-9 && x >= UNDERFLOW && x <= OVERFLOW && x !== 1)) return expOfExtreme();
  const k = size < FIRST_HALFWAY ? 0 : multipleOfLn2();
  const rHead = x - k * LN2_HEAD;
  const rTail = k * LN2_TAIL;
  const r = rHead - rTail;
  const z = r * r;
  const c = r - z * (P1 + z * (P2 + z * (P3 + z * (P4 + z * P5))));
  const power = 1 - (rTail - (r * c) / (2 - c) - rHead);
  values[0] = k === 0 ? power : size < 700 ? power * twoTo(k) : scale(power, k);
}

/**
 * Handles arguments that are tiny, out of range or NaN. It also handles 1, where fdlibm misses e by a bit and V8 does
 * not.
 */
function expOfExtreme(): void {
  const x = operand[0];
  operand[0] = x === 1 ? Math.E : x > OVERFLOW ? Infinity : x < UNDERFLOW ? 0 : 1 + x;
}

/** Returns k, the multiple of log 2 that is nearest to the operand. */
function multipleOfLn2(): number {
  const x = operand[0];
  const size = Math.abs(x);
  const sign = x < 0 ? -1 : 1;
  const nearest = (Math.LOG2E * x + 0.5 * sign) | 0;
  return size < FIRST_HALFWAY ? 0 : size < SECOND_HALFWAY ? sign : nearest;
}

/** Returns e to the power of `x`, minus 1. It stays accurate for a small `x`. */
export function expm1(x: number): number {
  if (x > OVERFLOW) return Infinity;
  if (!(Math.abs(x) >= twoTo(-54))) return x;
  if (x < 0 && highWord(-x) >= 0x4043687a) return -1;
  operand[0] = x;
  const k = multipleOfLn2();
  const rHead = x - k * LN2_HEAD;
  const rTail = k * LN2_TAIL;
  const r = rHead - rTail;
  const z = r * (0.5 * r);
  const q = 1 + z * (Q1 + z * (Q2 + z * (Q3 + z * (Q4 + z * Q5))));
  const t = 3 - q * (0.5 * r);
  const ratio = z * ((q - t) / (6 - r * t));
  if (k === 0) return r - (r * ratio - z);
  const roundingError = rHead - r - rTail;
  // e^r - 1 is r - excess. Each range of k has the order of the remaining steps that loses least.
  const excess = r * (ratio - roundingError) - roundingError - z;
  if (k === -1) return 0.5 * (r - excess) - 0.5;
  if (k === 1) return r < -0.25 ? -2 * (excess - (r + 0.5)) : 1 + 2 * (r - excess);
  if (k < 0 || k > 56) return scale(1 - (excess - r), k) - 1;
  return (k < 20 ? 1 - twoTo(-k) - (excess - r) : r - (excess + twoTo(-k)) + 1) * twoTo(k);
}
