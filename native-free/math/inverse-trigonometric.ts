// The inverses of sine, cosine and tangent, by the methods of fdlibm.
import { head, highWord, twoTo } from './bits.js';

const HALF_PI = Math.PI / 2;
const QUARTER_PI = Math.PI / 4;
/** The exact pi/2 minus `HALF_PI`. */
const HALF_PI_TAIL = 6.123233995736766e-17;

const P = [
  0.16666666666666666, -0.3255658186224009, 0.20121253213486293, -0.04005553450067941, 7.915349942898145e-4,
  3.479331075960212e-5,
];
const Q = [-2.403394911734414, 2.0209457602335057, -0.6882839716054533, 0.07703815055590194];

/** asin(x) / x - 1, from z = x^2, for an x up to 1/2. A larger x uses asin x = pi/2 - 2 asin sqrt((1 - x) / 2). */
function arcsineExcess(z: number): number {
  const numerator = z * (P[0] + z * (P[1] + z * (P[2] + z * (P[3] + z * (P[4] + z * P[5])))));
  return numerator / (1 + z * (Q[0] + z * (Q[1] + z * (Q[2] + z * Q[3]))));
}

/** Returns the exact square root of `z` minus the head of `root`. */
function rootTail(z: number, root: number): number {
  const rootHead = head(root);
  return (z - rootHead * rootHead) / (root + rootHead);
}

/** Returns the arcsine of `x` in radians, or NaN if `x` is outside -1 to 1. */
export function asin(x: number): number {
  const size = Math.abs(x);
  if (size < 0.5) return size < twoTo(-27) ? x : x + x * arcsineExcess(x * x);
  const z = (1 - size) * 0.5;
  const root = Math.sqrt(z);
  const excess = arcsineExcess(z);
  if (highWord(size) >= 0x3fef3333) return Math.sign(x) * (HALF_PI - (2 * (root + root * excess) - HALF_PI_TAIL));
  const minor = 2 * root * excess - (HALF_PI_TAIL - 2 * rootTail(z, root));
  return Math.sign(x) * (QUARTER_PI - (minor - (QUARTER_PI - 2 * head(root))));
}

/** Returns the arccosine of `x` in radians, or NaN if `x` is outside -1 to 1. */
export function acos(x: number): number {
  if (x === 1) return 0;
  if (Math.abs(x) < 0.5) return HALF_PI - (x - (HALF_PI_TAIL - x * arcsineExcess(x * x)));
  const z = (1 - Math.abs(x)) * 0.5;
  const root = Math.sqrt(z);
  const rest = arcsineExcess(z) * root;
  return x < 0 ? Math.PI - 2 * (root + (rest - HALF_PI_TAIL)) : 2 * (head(root) + (rest + rootTail(z, root)));
}

const A = [
  0.3333333333333293, -0.19999999999876483, 0.14285714272503466, -0.11111110405462356, 0.09090887133436507,
  -0.0769187620504483, 0.06661073137387531, -0.058335701337905735, 0.049768779946159324, -0.036531572744216916,
  0.016285820115365782,
];

/** Returns the arctangent of `x` in radians. */
export function atan(x: number): number {
  const size = Math.abs(x);
  if (size < 7 / 16) return size < twoTo(-27) ? x : x - arctangentDeficit(x);
  // The arctangent of x is that of a centre (1/2, 1, 3/2 or infinity) plus that of a small number.
  let angle: number;
  if (size < 11 / 16) angle = addArctangent(0.4636476090008061, 2.2698777452961687e-17, (2 * size - 1) / (2 + size));
  else if (size < 19 / 16) angle = addArctangent(QUARTER_PI, HALF_PI_TAIL / 2, (size - 1) / (size + 1));
  else if (size < 39 / 16) {
    angle = addArctangent(0.982793723247329, 1.3903311031230998e-17, (size - 1.5) / (1 + 1.5 * size));
  } else angle = addArctangent(HALF_PI, HALF_PI_TAIL, -1 / size);
  return x < 0 ? -angle : angle;
}

function addArctangent(angleHead: number, angleTail: number, x: number): number {
  return angleHead - (arctangentDeficit(x) - angleTail - x);
}

/** x - atan x, for an `x` up to 7/16 in size. */
function arctangentDeficit(x: number): number {
  const z = x * x;
  const w = z * z;
  const even = z * (A[0] + w * (A[2] + w * (A[4] + w * (A[6] + w * (A[8] + w * A[10])))));
  return x * (even + w * (A[1] + w * (A[3] + w * (A[5] + w * (A[7] + w * A[9])))));
}

/** Returns the angle from the positive x axis to the point (`x`, `y`), in radians from -π to π. */
export function atan2(y: number, x: number): number {
  if (x !== x || y !== y) return NaN;
  const sign = highWord(y) < 0 ? -1 : 1;
  const isLeft = highWord(x) < 0;
  const [height, width] = [Math.abs(y), Math.abs(x)];
  if (height === Infinity && width === Infinity) return sign * (isLeft ? 3 : 1) * QUARTER_PI;
  if (height === 0 || width === Infinity) return sign * (isLeft ? Math.PI : 0);
  if (width === 0 || height === Infinity || (highWord(height) - highWord(width)) >> 20 > 60) return sign * HALF_PI;
  const angle = atan(height / width);
  return sign * (isLeft ? Math.PI - (angle - 2 * HALF_PI_TAIL) : angle);
}
