/** Spends processor time on some rounds of a hash. Store the result in a state, so that V8 cannot skip the work. */
export function busyWork(hash: number, rounds: number): number {
  for (let round = 0; round < rounds; round++) hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) ^ round;
  return hash;
}
