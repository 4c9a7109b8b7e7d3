const MODULUS = 2147483647;

/** A model that carries the workloads' generator, which is simple enough for any other simulator to repeat. */
interface Drawing {
  lehmer: number;
}

/** A number between 0 and 1. */
export function draw(s: Drawing): number {
  // The product is below 2^53, so this is its exact remainder. The % operator would call fmod, which is far slower.
  const product = 48271 * s.lehmer;
  const remainder = product - MODULUS * Math.floor(product / MODULUS);
  s.lehmer = remainder;
  return remainder / MODULUS;
}

export function startDrawing(s: Drawing, index: number): void {
  s.lehmer = ((index + 1) * 1000003) % MODULUS;
  draw(s);
  draw(s);
}
