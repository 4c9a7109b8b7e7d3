// Elementary functions that give the same bits on every engine and processor.
//
// ECMAScript lets an engine approximate `**`, `Math.log` and the like, and engines do differ in the last bit. These
// functions use only what it defines exactly: the four operations, the square root, and the bits of a double. Their
// methods, coefficients and thresholds are those of Sun's fdlibm 5.3 and its FreeBSD successor, as V8 11.3 has them, so
// they give the values of Node 20's `Math` on x64. The order of the operations is therefore part of the result.
//
// A hexadecimal threshold is the high word of a double, which is all that fdlibm compares. A number that needs more
// precision than a double has is kept as the sum of a head and a much smaller tail. The busiest functions work in place
// on a typed array, behind a wrapper so small that V8 always inlines it, so that no double is boxed.

export { exp, expm1 } from './exponential.js';
export { acosh, asinh, atanh, cosh, sinh, tanh } from './hyperbolic.js';
export { hypot } from './hypotenuse.js';
export { acos, asin, atan, atan2 } from './inverse-trigonometric.js';
export { log, log10, log1p, log2 } from './logarithm.js';
export { pow } from './power.js';
export { cos, sin, tan } from './trigonometric.js';
