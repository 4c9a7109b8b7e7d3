// As in V8, the sides are divided by the longest so that no square overflows, and are added by Kahan's summation.

/** Returns the square root of the sum of the squares of its arguments. */
export function hypot(...sides: number[]): number {
  if (sides.includes(Infinity) || sides.includes(-Infinity)) return Infinity;
  let longest = 0;
  for (const side of sides) longest = Math.max(longest, Math.abs(side));
  if (longest === 0) return 0;
  let sum = 0;
  let roundingError = 0;
  for (const side of sides) {
    const term = (side / longest) * (side / longest) - roundingError;
    const next = sum + term;
    roundingError = next - sum - term;
    sum = next;
  }
  return Math.sqrt(sum) * longest;
}
