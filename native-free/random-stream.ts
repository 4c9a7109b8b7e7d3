// Random streams, from Blackman and Vigna's generator xoshiro128**. The state of a stream is four words in a column of
// the caller, so one object can serve many streams by moving its offset, and saving a stream for a rollback is copying
// those words. No distribution keeps any other state, and none uses a function that an engine may approximate.
import type { Hash } from './hash.js';
import { cos, exp, log, log1p, pow } from './math/index.js';

export const WORDS_PER_STREAM = 4;
/** This is 2^52, up to which a count and its halves are exact. */
export const LARGEST_COUNT = 0x10000000000000;

/** Sets the state of the stream at `words[offset]` from `seed`. This changes `seed`. */
export function seedStream(words: Int32Array, offset: number, seed: Hash): void {
  for (let index = 0; index < WORDS_PER_STREAM; index += 2) {
    seed.addInt(index);
    words[offset + index] = seed.words[0];
    words[offset + index + 1] = seed.words[1];
  }
  // A state of all zeros would never change.
  words[offset + 3] |= 1;
}

/**
 * A stream of random numbers, which a model declares with `field.random()`. Its values depend only on the seed of the
 * run, the path of the model and the name of the field. They are the same on every JavaScript engine and on any number
 * of workers. Every method throws a `RangeError` if its arguments are impossible.
 */
export class RandomStream {
  /** @internal */
  offset = 0;

  /** @internal */
  readonly words: Int32Array;

  /** @internal */
  constructor(words: Int32Array) {
    this.words = words;
  }

  /** Returns a uniform number from 0 up to, but not including, 1. It has 52 random bits. */
  next(): number {
    const { words, offset } = this;
    let bits = 0;
    // A loop rather than two calls, which would spend twice as much of V8's inlining budget.
    for (let round = 0; round < 2; round++) {
      const first = words[offset];
      const second = words[offset + 1];
      const third = words[offset + 2] ^ first;
      const fourth = words[offset + 3] ^ second;
      words[offset] = first ^ fourth;
      words[offset + 1] = second ^ third;
      words[offset + 2] = third ^ (second << 9);
      words[offset + 3] = (fourth << 11) | (fourth >>> 21);
      const scaled = Math.imul(second, 5);
      bits = (bits + (Math.imul((scaled << 7) | (scaled >>> 25), 9) >>> 6)) * (1 / 0x4000000);
    }
    return bits;
  }

  /** Returns a uniform number from `min` up to, but not including, `max`. The defaults are 0 and 1. */
  uniform(min = 0, max = 1): number {
    if (!(min <= max)) refuse('uniform', 'min <= max', min, max);
    return min + (max - min) * this.next();
  }

  /** Returns a uniform whole number from `min` to `max`, both included. */
  integer(min: number, max: number): number {
    if (!(Number.isInteger(min) && Number.isInteger(max) && min <= max)) {
      refuse('integer', 'whole numbers with min <= max', min, max);
    }
    return min + Math.floor((max - min + 1) * this.next());
  }

  /** Returns true with the given probability. */
  bernoulli(probability: number): boolean {
    if (!(probability >= 0 && probability <= 1)) refuse('bernoulli', 'a probability from 0 to 1', probability);
    return this.next() < probability;
  }

  /** Draws from the exponential distribution. The argument is its mean, and not its rate. */
  exponential(mean: number): number {
    if (!(mean >= 0)) refuse('exponential', 'a mean >= 0', mean);
    return 0 - mean * log(1 - this.next());
  }

  /**
   * Draws from the normal distribution, by the Box-Muller transform. The default mean is 0, and the default deviation
   * 1.
   */
  normal(mean = 0, deviation = 1): number {
    if (!(deviation >= 0)) refuse('normal', 'a deviation >= 0', mean, deviation);
    const radius = Math.sqrt(-2 * log(1 - this.next()));
    return mean + deviation * radius * cos(2 * Math.PI * this.next());
  }

  /** Draws from the log-normal distribution. The arguments describe the logarithm of the result. */
  logNormal(logMean: number, logDeviation: number): number {
    if (!(logDeviation >= 0)) refuse('logNormal', 'a deviation >= 0', logMean, logDeviation);
    return exp(this.normal(logMean, logDeviation));
  }

  /** Draws from the triangular distribution between `min` and `max`, whose peak is at `mode`. */
  triangular(min: number, mode: number, max: number): number {
    if (!(min <= mode && mode <= max)) refuse('triangular', 'min <= mode <= max', min, mode, max);
    const width = max - min;
    const point = width * this.next();
    if (point < mode - min) return min + Math.sqrt(point * (mode - min));
    return max - Math.sqrt((width - point) * (max - mode));
  }

  /** Draws from the Weibull distribution. */
  weibull(shape: number, scale: number): number {
    if (!(shape > 0 && scale > 0)) refuse('weibull', 'a shape and a scale > 0', shape, scale);
    return scale * pow(this.exponential(1), 1 / shape);
  }

  /**
   * Draws from the gamma distribution, by Marsaglia and Tsang's method. A whole `shape` gives the Erlang distribution.
   */
  gamma(shape: number, scale: number): number {
    if (!(shape > 0 && shape < Infinity && scale > 0)) refuse('gamma', 'a finite shape and a scale > 0', shape, scale);
    if (shape < 1) return this.gamma(shape + 1, scale) * pow(1 - this.next(), 1 / shape);
    const base = shape - 1 / 3;
    for (;;) {
      const normal = this.normal();
      const cube = pow(1 + normal / Math.sqrt(9 * base), 3);
      if (cube > 0 && log(1 - this.next()) < 0.5 * normal * normal + base * (1 - cube + log(cube))) {
        return base * cube * scale;
      }
    }
  }

  /** Draws a number from 0 to 1 from the beta distribution. */
  beta(alpha: number, beta: number): number {
    if (!(alpha > 0 && beta > 0)) refuse('beta', 'two shapes > 0', alpha, beta);
    const first = this.gamma(alpha, 1);
    const sum = first + this.gamma(beta, 1);
    // With tiny shapes both draws can underflow; nearly all the mass is then at the two ends.
    return sum > 0 ? first / sum : +this.bernoulli(alpha / (alpha + beta));
  }

  /** Returns the number of failures before the first success, where each trial succeeds with the given probability. */
  geometric(probability: number): number {
    if (!(probability > 0 && probability <= 1)) refuse('geometric', 'a probability in (0, 1]', probability);
    return Math.floor(this.exponential(-1 / log1p(-probability)));
  }

  /** Returns the number of successes in `trials` trials, each of which succeeds with the given probability. */
  binomial(trials: number, probability: number): number {
    if (!(Number.isSafeInteger(trials) && trials >= 0 && probability >= 0 && probability <= 1)) {
      refuse('binomial', 'a whole number of trials and a probability from 0 to 1', trials, probability);
    }
    let successes = 0;
    // The median of many uniform draws follows a beta distribution, and settles half of the trials at once.
    while (trials > 32) {
      const rank = Math.ceil(trials / 2);
      const median = this.beta(rank, trials + 1 - rank);
      if (median < probability) {
        successes += rank;
        trials -= rank;
        probability = (probability - median) / (1 - median);
      } else {
        trials = rank - 1;
        probability /= median;
      }
    }
    for (; trials > 0; trials--) if (this.next() < probability) successes++;
    return successes;
  }

  /** Draws a count from the Poisson distribution. */
  poisson(mean: number): number {
    if (!(mean >= 0 && mean <= LARGEST_COUNT)) refuse('poisson', 'a mean from 0 to 2^52', mean);
    let count = 0;
    // The time of the n-th arrival follows a gamma distribution, which skips n arrivals at once.
    while (mean > 32) {
      const arrivals = Math.floor(0.875 * mean);
      const time = this.gamma(arrivals, 1);
      if (time >= mean) return count + this.binomial(arrivals - 1, mean / time);
      count += arrivals;
      mean -= time;
    }
    for (let rest = exp(mean) * this.next(); rest > 1; rest *= this.next()) count++;
    return count;
  }

  /** Returns one of `items`, each as likely as the others. */
  pick<Item>(items: readonly Item[]): Item {
    if (!(items.length > 0)) refuse('pick', 'at least one item');
    return items[Math.floor(items.length * this.next())];
  }

  /** Returns an index into `weights`, with a probability in proportion to its weight. */
  weighted(weights: readonly number[]): number {
    let total = 0;
    for (const weight of weights) total += weight >= 0 ? weight : NaN;
    if (!(total > 0 && total < Infinity)) refuse('weighted', 'finite weights >= 0, not all 0', ...weights.slice(0, 9));
    const point = total * this.next();
    let index = 0;
    for (let sum = weights[0]; sum <= point && sum < total; sum += weights[index]) index++;
    return index;
  }
}

function refuse(distribution: string, need: string, ...given: unknown[]): never {
  throw new RangeError(`${distribution}(${given.map(String).join(', ')}) needs ${need}`);
}
