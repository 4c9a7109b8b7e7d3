// The random numbers of the benchmarks: a Lehmer generator with Park and Miller's "minimal standard" multiplier 48271.
// It is simple enough for any other simulator to repeat, so results can be compared exactly.

const MODULUS = 2147483647;

/** Anything that holds the state of a generator, which is a whole number from 1 to `MODULUS - 1`. */
interface LehmerState {
  lehmer: number;
}

/** Advances the generator, and returns a number between 0 and 1. */
export function draw(s: LehmerState): number {
  // 48271 * x mod (2^31 - 1) in 32-bit steps, since 2^31 leaves a remainder of 1. The % operator would call fmod.
  const x = s.lehmer;
  const high = Math.imul(48271, x >>> 15);
  const sum = (Math.imul(48271, x & 0x7fff) + ((high & 0xffff) << 15) + (high >>> 16)) | 0;
  const next = ((sum & MODULUS) + (sum >>> 31)) | 0;
  s.lehmer = next;
  return next / MODULUS;
}

/** Seeds the generator of model number `index`, and discards its first two draws. */
export function seedLehmer(s: LehmerState, index: number): void {
  s.lehmer = ((index + 1) * 1000003) % MODULUS;
  draw(s);
  draw(s);
}
