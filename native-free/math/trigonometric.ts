// Sine, cosine and tangent, by the methods of fdlibm: minimax polynomials on the angle that is left, within pi/4 of 0,
// when whole quarter turns are taken off.
import { reduceAngle } from './angle-reduction.js';
import { head, highWord, scratch } from './bits.js';

const S1 = -0.16666666666666632;
const S2 = 0.00833333333332249;
const S3 = -1.984126982985795e-4;
const S4 = 2.7557313707070068e-6;
const S5 = -2.5050760253406863e-8;
const S6 = 1.58969099521155e-10;

const C1 = 0.0416666666666666;
const C2 = -0.001388888888887411;
const C3 = 2.480158728947673e-5;
const C4 = -2.7557314351390663e-7;
const C5 = 2.087572321298175e-9;
const C6 = -1.1359647557788195e-11;

const T = [
  0.3333333333333341, 0.13333333333320124, 0.05396825397622605, 0.021869488294859542, 0.0088632398235993,
  0.0035920791075913124, 0.0014562094543252903, 5.880412408202641e-4, 2.464631348184699e-4, 7.817944429395571e-5,
  7.140724913826082e-5, -1.8558637485527546e-5, 2.590730518636337e-5,
];
const QUARTER_PI_TAIL = 3.061616997868383e-17;

/** The argument, then the head and tail of the reduced angle, and at last the result. */
const angle = scratch(2);

/** Returns the sine of an angle in radians. */
export function sin(x: number): number {
  const values = angle;
  values[0] = x;
  sinInPlace();
  return values[0];
}

/** Returns the cosine of an angle in radians. */
export function cos(x: number): number {
  const values = angle;
  values[0] = x;
  cosInPlace();
  return values[0];
}

function sinInPlace(): void {
  const x = angle[0];
  const size = highWord(x) & 0x7fffffff;
  if (size > 0x3fe921fb) {
    shiftedSine(x < 0 ? 2 : 0);
  } else if (size >= 0x3e400000) {
    const z = x * x;
    angle[0] = x + z * x * (S1 + z * (S2 + z * (S3 + z * (S4 + z * (S5 + z * S6)))));
  }
}

function cosInPlace(): void {
  shiftedSine(1);
}

/** Replaces the angle by the sine of its absolute value plus some quarter turns. */
function shiftedSine(quarterTurns: number): void {
  angle[0] = Math.abs(angle[0]);
  if (!(angle[0] < Infinity)) {
    angle[0] = NaN;
    return;
  }
  const quadrant = reduceAngle(angle) + quarterTurns;
  const x = angle[0];
  const tail = angle[1];
  const size = highWord(x) & 0x7fffffff;
  const z = x * x;
  let result: number;
  if ((quadrant & 1) === 0) {
    const cube = z * x;
    const r = S2 + z * (S3 + z * (S4 + z * (S5 + z * S6)));
    result = size < 0x3e400000 ? x : x - (z * (0.5 * tail - cube * r) - tail - cube * S1);
  } else {
    const r = z * (C1 + z * (C2 + z * (C3 + z * (C4 + z * (C5 + z * C6)))));
    // Taking this off both 1 and x^2 / 2 is exact, and leaves less to round.
    const shift = size < 0x3fd33333 ? 0 : size > 0x3fe90000 ? 0.28125 : head(Math.abs(x)) / 4;
    result = 1 - shift - (0.5 * z - shift - (z * r - x * tail));
  }
  angle[0] = result * (1 - (quadrant & 2));
}

/** Returns the tangent of an angle in radians. */
export function tan(x: number): number {
  if (!Number.isFinite(x)) return NaN;
  if (x === 0) return x;
  angle[0] = Math.abs(x);
  const isOddQuadrant = (reduceAngle(angle) & 1) === 1;
  return Math.sign(x) * reducedTangent(angle[0], angle[1], isOddQuadrant);
}

/** tan(x + tail), or in an odd quadrant -1 over that. */
function reducedTangent(x: number, tail: number, isOddQuadrant: boolean): number {
  const size = highWord(Math.abs(x));
  if (size < 0x3e300000) return isOddQuadrant ? negativeReciprocal(x, tail) : x;
  if (size < 0x3fe59428) {
    const rest = tangentLessAngle(x, tail);
    return isOddQuadrant ? negativeReciprocal(x, rest) : x + rest;
  }
  // The polynomial holds only up to 0.6744. Above that, tan(pi/4 - y) is (1 - tan y) / (1 + tan y).
  const sign = Math.sign(x);
  const y = Math.PI / 4 - sign * x + (QUARTER_PI_TAIL - sign * tail);
  const rest = tangentLessAngle(y, 0);
  const tangent = y + rest;
  const one = isOddQuadrant ? -1 : 1;
  return sign * (one - 2 * (y - ((tangent * tangent) / (tangent + one) - rest)));
}

function tangentLessAngle(x: number, tail: number): number {
  const z = x * x;
  const w = z * z;
  const odd = T[1] + w * (T[3] + w * (T[5] + w * (T[7] + w * (T[9] + w * T[11]))));
  const even = z * (T[2] + w * (T[4] + w * (T[6] + w * (T[8] + w * (T[10] + w * T[12])))));
  const cube = z * x;
  return tail + z * (cube * (odd + even) + tail) + T[0] * cube;
}

/** -1 / (major + minor), without the error of rounding the sum. */
function negativeReciprocal(major: number, minor: number): number {
  const sumHead = head(major + minor);
  const sumTail = minor - (sumHead - major);
  const rough = -1 / (major + minor);
  const roughHead = head(rough);
  return roughHead + rough * (1 + roughHead * sumHead + roughHead * sumTail);
}
