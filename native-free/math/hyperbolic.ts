// The hyperbolic functions and their inverses, by the methods of fdlibm: for each range of the argument, the form of
// the definition that neither cancels nor overflows there.
import { highWord, twoTo } from './bits.js';
import { exp, expm1 } from './exponential.js';
import { log, log1p } from './logarithm.js';

/** Below this, the odd functions round to their argument. */
const TINY = twoTo(-28);
/** Above this, e^-x is lost beside e^x. */
const LARGE = 22;

/** e^x / 2, also where e^x itself would overflow. */
function halfExp(x: number): number {
  if (x < 709.7822265625) return 0.5 * exp(x);
  const root = exp(0.5 * x);
  return 0.5 * root * root;
}

/** Returns the hyperbolic sine of `x`. */
export function sinh(x: number): number {
  const size = Math.abs(x);
  if (size < TINY) return x;
  if (size >= LARGE) return Math.sign(x) * halfExp(size);
  const t = expm1(size);
  return Math.sign(x) * 0.5 * (size < 1 ? 2 * t - (t * t) / (t + 1) : t + t / (t + 1));
}

/** Returns the hyperbolic cosine of `x`. */
export function cosh(x: number): number {
  const size = Math.abs(x);
  if (size >= LARGE) return halfExp(size);
  if (highWord(size) < 0x3fd62e43) {
    const t = expm1(size);
    return 1 + (t * t) / (2 * (1 + t));
  }
  const power = exp(size);
  return 0.5 * power + 0.5 / power;
}

/** Returns the hyperbolic tangent of `x`. */
export function tanh(x: number): number {
  const size = Math.abs(x);
  if (size < TINY) return x;
  if (size >= LARGE) return Math.sign(x);
  const t = expm1(size < 1 ? -2 * size : 2 * size);
  return Math.sign(x) * (size < 1 ? -t / (t + 2) : 1 - 2 / (t + 2));
}

/** Returns the inverse hyperbolic sine of `x`. */
export function asinh(x: number): number {
  const size = Math.abs(x);
  if (size < TINY) return x;
  if (highWord(size) > 0x41b00000) return Math.sign(x) * (log(size) + Math.LN2);
  const root = Math.sqrt(x * x + 1);
  return (
    Math.sign(x) *
    (highWord(size) > 0x40000000 ? log(2 * size + 1 / (root + size)) : log1p(size + (x * x) / (1 + root)))
  );
}

/** Returns the inverse hyperbolic cosine of `x`, or NaN if `x` is below 1. */
export function acosh(x: number): number {
  if (!(x >= 1)) return NaN;
  if (x >= 1 / TINY) return log(x) + Math.LN2;
  if (highWord(x) > 0x40000000) return log(2 * x - 1 / (x + Math.sqrt(x * x - 1)));
  const t = x - 1;
  return log1p(t + Math.sqrt(2 * t + t * t));
}

/** Returns the inverse hyperbolic tangent of `x`, or NaN if `x` is outside -1 to 1. */
export function atanh(x: number): number {
  const size = Math.abs(x);
  if (size < TINY) return x;
  if (size > 1) return NaN;
  const twice = 2 * size;
  return Math.sign(x) * 0.5 * log1p(size < 0.5 ? twice + (twice * size) / (1 - size) : twice / (1 - size));
}
