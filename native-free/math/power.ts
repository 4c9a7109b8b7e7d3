// x^y as 2^(y * log2 x), by the method of fdlibm. The logarithm and the product are each kept as a head and a tail,
// because an error in them grows with the size of the result.
import { exponentOf, head, highWord, scale, scratch, twoTo } from './bits.js';
import { EXP_COEFFICIENTS } from './exponential.js';

const [P1, P2, P3, P4, P5] = EXP_COEFFICIENTS;

/** The polynomial in s^2 for the terms of (3/2) * log((1 + s) / (1 - s)) from s^5 on. */
const L1 = 0.5999999999999946;
const L2 = 0.4285714285785502;
const L3 = 0.33333332981837743;
const L4 = 0.272728123808534;
const L5 = 0.23066074577556175;
const L6 = 0.20697501780033842;

/** 2 / (3 * log 2). */
const FACTOR = 0.9617966939259756;
const FACTOR_HEAD = 0.9617967009544373;
const FACTOR_TAIL = -7.028461650952758e-9;
const LOG2_THREE_HALVES_HEAD = 0.5849624872207642;
const LOG2_THREE_HALVES_TAIL = 1.350039202129749e-8;
const LOG2_E_HEAD = 1.4426950216293335;
const LOG2_E_TAIL = 1.9259629911266175e-8;
const LN2_HEAD = 0.6931471824645996;
const LN2_TAIL = -1.904654299957768e-9;
/** 1024 less the logarithm of the least number that rounds to infinity. */
const OVERFLOW_MARGIN = 8.008566259537294e-17;

/** The argument and the result of each stage: a number in the first place, or a head and a tail. */
const pair = scratch(2);
const exponent = scratch(1);

/** Returns `x` to the power of `y`. Use it in place of both `Math.pow` and the operator `**`. */
export function pow(x: number, y: number): number {
  pair[0] = x;
  exponent[0] = y;
  powInPlace();
  return pair[0];
}

function powInPlace(): void {
  const x = pair[0];
  const y = exponent[0];
  const base = Math.abs(x);
  if (y === 0) pair[0] = 1;
  else if (y === 1) pair[0] = x;
  else if (y === -1) pair[0] = 1 / x;
  else if (y === 2) pair[0] = x * x;
  else if (y === 0.5 && x > 0) pair[0] = Math.sqrt(x);
  else if (x !== x || y !== y) pair[0] = NaN;
  else if (Math.abs(y) === Infinity) pair[0] = base === 1 ? NaN : base > 1 === y > 0 ? Infinity : 0;
  else if (x < 0 && base < Infinity && !Number.isInteger(y)) pair[0] = NaN;
  else {
    pair[0] = base;
    raiseMagnitude();
    if (highWord(x) < 0 && Math.abs(y % 2) === 1) pair[0] = -pair[0];
  }
}

function raiseMagnitude(): void {
  const x = pair[0];
  const y = exponent[0];
  if (x === 1) return;
  const size = highWord(Math.abs(y));
  const isHuge = size > 0x41e00000;
  if (x === 0 || x === Infinity || size > 0x43f00000 || (isHuge && !(x >= 1 - twoTo(-21) && x < 1 + twoTo(-20)))) {
    pair[0] = x > 1 === y > 0 ? Infinity : 0;
    return;
  }
  if (isHuge) takeLog2NearOne();
  else takeLog2();
  const yHead = head(y);
  pair[1] = (y - yHead) * pair[0] + y * pair[1];
  pair[0] *= yHead;
  raiseTwo();
}

/** Four terms of the series are enough within 2^-20 of 1. */
function takeLog2NearOne(): void {
  const t = pair[0] - 1;
  const first = LOG2_E_HEAD * t;
  const rest = t * LOG2_E_TAIL - t * t * (0.5 - t * (1 / 3 - t * 0.25)) * Math.LOG2E;
  pair[0] = head(first + rest);
  pair[1] = rest - (pair[0] - first);
}

/** Writes x as 2^k * m, with m near a centre of 1 or 3/2, and expands in s = (m - centre) / (m + centre). */
function takeLog2(): void {
  const x = pair[0];
  let k = exponentOf(x);
  let m = x / twoTo(k);
  const fraction = highWord(m) & 0xfffff;
  if (fraction >= 0xbb67a) {
    k++;
    m *= 0.5;
  }
  const halves = fraction > 0x3988e && fraction < 0xbb67a ? 1 : 0;
  const centre = 1 + 0.5 * halves;
  const difference = m - centre;
  const inverse = 1 / (m + centre);
  const s = difference * inverse;
  const sHead = head(s);
  // The sum m + centre, cut off as fdlibm does it, which halves the high word of m.
  const sumHead = m < 1 ? 1.5 + (fraction >> 1) * twoTo(-20) : 1 + centre + (fraction >> 1) * twoTo(-19);
  const sTail = inverse * (difference - sHead * sumHead - sHead * (m - (sumHead - centre)));

  const z = s * s;
  const rest = z * z * (L1 + z * (L2 + z * (L3 + z * (L4 + z * (L5 + z * L6))))) + sTail * (sHead + s);
  const seriesHead = head(3 + sHead * sHead + rest);
  const seriesTail = rest - (seriesHead - 3 - sHead * sHead);
  const major = sHead * seriesHead;
  const minor = sTail * seriesHead + seriesTail * s;
  const productHead = head(major + minor);
  const productTail = minor - (productHead - major);

  const logHead = FACTOR_HEAD * productHead;
  const logTail = FACTOR_TAIL * productHead + productTail * FACTOR + halves * LOG2_THREE_HALVES_TAIL;
  const offset = halves * LOG2_THREE_HALVES_HEAD;
  pair[0] = head(logHead + logTail + offset + k);
  pair[1] = logTail - (pair[0] - k - offset - logHead);
}

function raiseTwo(): void {
  const tail = pair[1];
  const sum = tail + pair[0];
  if (sum > 1024 || (sum === 1024 && tail + OVERFLOW_MARGIN > sum - pair[0])) {
    pair[0] = Infinity;
    return;
  }
  if (sum < -1075 || (sum === -1075 && tail <= sum - pair[0])) {
    pair[0] = 0;
    return;
  }
  const k = highWord(Math.abs(sum)) > 0x3fe00000 ? (head(sum) + (sum < 0 ? -0.5 : 0.5)) | 0 : 0;
  const rest = pair[0] - k;
  const restHead = head(tail + rest);
  const major = restHead * LN2_HEAD;
  const minor = (tail - (restHead - rest)) * Math.LN2 + restHead * LN2_TAIL;
  const r = major + minor;
  const roundingError = minor - (r - major);
  const z = r * r;
  const c = r - z * (P1 + z * (P2 + z * (P3 + z * (P4 + z * P5))));
  // fdlibm takes the error off the quotient. V8 takes it off the divisor, and its values are the ones to keep.
  const quotient = (r * c) / (c - 2 - (roundingError + r * roundingError));
  pair[0] = scale(1 - (quotient - r), k);
}
