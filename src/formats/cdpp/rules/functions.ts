// The functions and constants of CD++'s rule language. The undefined value `?` is NaN, and the largest double stands
// for infinity.
import * as portable from '../../../../native-free/math/index.js';
import { LARGEST_COUNT, type RandomStream } from '../../../../native-free/random-stream.js';

/** Two numbers that differ by no more than this count as equal. */
export const TOLERANCE = 1e-8;
const HUGE = Number.MAX_VALUE;
const KELVIN = 273;
/**
 * Beyond these limits a function of primes returns `?`, since the search would take so long that it would look like a
 * hang.
 */
const LARGEST_PRIME = 1e12;
const MOST_PRIMES = 100_000;

export const CONSTANTS = new Map(
  Object.entries({
    pi: Math.PI,
    e: Math.E,
    inf: HUGE,
    golden: (1 + Math.sqrt(5)) / 2,
    euler_gamma: 0.5772156649015329,
    catalan: 0.9159655941772,
    accel: 9.80665,
    light: 299792458,
    grav: 6.67258e-11,
    planck: 6.6260755e-34,
    boltzmann: 1.380658e-23,
    avogadro: 6.0221367e23,
    faraday: 96485.309,
    ideal_gas: 22.4141,
    rydberg: 10973731.534,
    stefan_boltzmann: 5.67051e-8,
    bohr_radius: 5.29177249e-11,
    bohr_magneton: 9.2740154e-24,
    electron_charge: 1.60217733e-19,
    electron_mass: 9.1093898e-28,
    proton_mass: 1.6726231e-24,
    neutron_mass: 1.6749286e-24,
    amu: 1.6605402e-27,
    pem: 1836.152701,
  }),
);

/** Clamps an infinite result to the largest double. */
export function finite(value: number): number {
  return value > HUGE ? HUGE : value < -HUGE ? -HUGE : value;
}

/** Division by zero gives `?`. */
export function divide(dividend: number, divisor: number): number {
  return Math.abs(divisor) <= TOLERANCE ? NaN : finite(dividend / divisor);
}

/** Divides, for the functions that give the largest double at their poles. */
const overPole = (top: number, bottom: number): number => (Math.abs(bottom) <= TOLERANCE ? HUGE : top / bottom);
const isWhole = (x: number): boolean => Math.abs(x - Math.round(x)) <= TOLERANCE;
const ln = (x: number): number => (x > 0 ? portable.log(x) : NaN);
const halfToEven = (x: number): number => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x));
/** Wraps a function of two integers, so that it gives `?` for other arguments. */
const onWholes =
  (compute: (first: number, second: number) => number) =>
  (first: number, second: number): number =>
    isWhole(first) && isWhole(second) ? compute(Math.round(first), Math.round(second)) : NaN;

function isPrime(x: number): boolean {
  if (x < 2 || x > LARGEST_PRIME) return false;
  for (let divisor = 2; divisor * divisor <= x; divisor += divisor === 2 ? 1 : 2) if (x % divisor === 0) return false;
  return true;
}

function nextPrime(x: number): number {
  let candidate = Math.max(2, Math.floor(x) + 1);
  while (candidate <= LARGEST_PRIME && !isPrime(candidate)) candidate++;
  return candidate <= LARGEST_PRIME ? candidate : NaN;
}

const primes = [2];

function nthPrime(n: number): number {
  if (!(isWhole(n) && n >= 1 && n <= MOST_PRIMES)) return NaN;
  while (primes.length < n) primes.push(nextPrime(primes[primes.length - 1]));
  return primes[Math.round(n) - 1];
}

function gcd(first: number, second: number): number {
  while (second !== 0) [first, second] = [second, first % second];
  return Math.abs(first);
}

function combinations(total: number, chosen: number): number {
  let ways = chosen >= 0 && chosen <= total ? 1 : NaN;
  for (let index = 1; index <= Math.min(chosen, total - chosen) && ways < Infinity; index++) {
    ways = (ways * (total - index + 1)) / index;
  }
  return Math.round(ways);
}

function factorial(x: number): number {
  let product = isWhole(x) && x >= 0 ? 1 : NaN;
  for (let factor = 2; factor <= Math.round(x) && product < Infinity; factor++) product *= factor;
  return product;
}

/**
 * The numeric functions. The parser takes the number of arguments from each one's `length`. Results pass through
 * `finite`.
 */
export const FUNCTIONS = new Map<string, (first: number, second: number) => number>(
  Object.entries({
    trunc: Math.floor,
    truncupper: Math.ceil,
    round: halfToEven,
    abs: Math.abs,
    sign: Math.sign,
    min: Math.min,
    max: Math.max,
    sqrt: Math.sqrt,
    exp: portable.exp,
    ln,
    sin: portable.sin,
    cos: portable.cos,
    asin: portable.asin,
    acos: portable.acos,
    atan: portable.atan,
    sinh: portable.sinh,
    cosh: portable.cosh,
    tanh: portable.tanh,
    asinh: portable.asinh,
    acosh: portable.acosh,
    atanh: portable.atanh,
    fact: factorial,
    comb: onWholes(combinations),
    gcd: onWholes(gcd),
    nth_prime: nthPrime,
    nextprime: nextPrime,
    lcm: onWholes((a, b) => (a === 0 || b === 0 ? 0 : Math.abs((a / gcd(a, b)) * b))),
    fractional: (x: number) => x % 1,
    remainder: (a: number, b: number) => (Math.abs(b) <= TOLERANCE ? NaN : a % b),
    log: (x: number) => (x > 0 ? portable.log10(x) : NaN),
    logn: (x: number, base: number) => divide(ln(x), ln(base)),
    root: (x: number, n: number) => (x >= 0 ? portable.pow(x, divide(1, n)) : NaN),
    power: (a: number, b: number) => (a >= 0 && isWhole(b) ? portable.pow(a, Math.round(b)) : NaN),
    tan: (x: number) => (Math.abs(portable.cos(x)) <= TOLERANCE ? HUGE : portable.tan(x)),
    sec: (x: number) => overPole(1, portable.cos(x)),
    cosec: (x: number) => overPole(1, portable.sin(x)),
    cotan: (x: number) => overPole(portable.cos(x), portable.sin(x)),
    sech: (x: number) => 1 / portable.cosh(x),
    cosech: (x: number) => overPole(1, portable.sinh(x)),
    asec: (x: number) => portable.acos(1 / x),
    acotan: (x: number) => portable.atan(x) + Math.PI / 2,
    asech: (x: number) => portable.acosh(divide(1, x)),
    acosech: (x: number) => portable.asinh(divide(1, x)),
    acotanh: (x: number) => portable.atanh(1 / x),
    degtorad: (x: number) => (x * Math.PI) / 180,
    radtodeg: (x: number) => (x * 180) / Math.PI,
    hip: (a: number, b: number) => (a >= 0 && b >= 0 ? Math.sqrt(a * a + b * b) : NaN),
    recttopolar_r: (x: number, y: number) => Math.sqrt(x * x + y * y),
    recttopolar_angle: (x: number, y: number) => portable.atan(divide(y, x)),
    polartorect_x: (r: number, angle: number) => r * portable.cos(angle),
    polartorect_y: (r: number, angle: number) => r * portable.sin(angle),
    ctof: (x: number) => (x * 9) / 5 + 32,
    ftoc: (x: number) => ((x - 32) * 5) / 9,
    ctok: (x: number) => x + KELVIN,
    ktoc: (x: number) => x - KELVIN,
    ftok: (x: number) => ((x - 32) * 5) / 9 + KELVIN,
    ktof: (x: number) => ((x - KELVIN) * 9) / 5 + 32,
  }),
);

/** The functions that give a truth value, which is never unknown. */
export const PREDICATES = new Map<string, (value: number) => boolean>(
  Object.entries({
    even: (x: number) => isWhole(x) && Math.round(x) % 2 === 0,
    odd: (x: number) => isWhole(x) && Math.round(x) % 2 !== 0,
    isint: isWhole,
    isprime: (x: number) => isWhole(x) && isPrime(Math.round(x)),
    isundefined: (x: unknown) => x !== x,
  }),
);

export type Draw = (random: RandomStream, first: number, second: number) => number;

const isPositive = (x: number): boolean => x > 0 && x < 1e300;
const chi: Draw = (random, degrees) => (isPositive(degrees / 2) ? random.gamma(degrees / 2, 2) : NaN);

/**
 * The random functions. Each takes the cell's stream, and then the arguments from the rule. Invalid arguments give `?`.
 */
export const DRAWS = new Map<string, Draw>(
  Object.entries({
    random: (random) => random.next(),
    randomsign: (random) => (random.bernoulli(0.5) ? 1 : -1),
    randint: (random, n) => Math.round(n * random.next()),
    uniform: (random, a, b) => a + (b - a) * random.next(),
    normal: (random, mean, deviation) => mean + deviation * random.normal(),
    exponential: (random, mean) => mean * random.exponential(1),
    poisson: (random, mean) => (mean >= 0 && mean <= LARGEST_COUNT ? random.poisson(mean) : NaN),
    binomial: (random, n, p) =>
      n >= 0 && n <= LARGEST_COUNT && p >= 0 && p <= 1 ? random.binomial(Math.trunc(n), p) : NaN,
    chi: (random, degrees) => chi(random, degrees, 0),
    beta: (random, a, b) => (isPositive(a) && isPositive(b) ? random.beta(a, b) : NaN),
    gamma: (random, rate, shape) => (isPositive(rate) && isPositive(shape) ? random.gamma(shape, 1 / rate) : NaN),
    f: (random, first, second) => chi(random, first, 0) / first / (chi(random, second, 0) / second),
  } satisfies Record<string, Draw>),
);
