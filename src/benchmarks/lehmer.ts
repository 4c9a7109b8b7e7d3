const MODULUS = 2147483647;

/** A model that carries the workloads' generator, which is simple enough for any other simulator to repeat. */
interface Drawing {
  lehmer: number;
}

/** A number between 0 and 1. */
export function draw(s: Drawing): number {
  // 48271 * x mod (2^31 - 1) in 32-bit steps, since 2^31 leaves a remainder of 1. The % operator would call fmod.
  const x = s.lehmer;
  const high = Math.imul(48271, x >>> 15);
  const sum = (Math.imul(48271, x & 0x7fff) + ((high & 0xffff) << 15) + (high >>> 16)) | 0;
  const next = ((sum & MODULUS) + (sum >>> 31)) | 0;
  s.lehmer = next;
  return next / MODULUS;
}

export function seedLehmer(s: Drawing, index: number): void {
  s.lehmer = ((index + 1) * 1000003) % MODULUS;
  draw(s);
  draw(s);
}
