/** Artificial load. Its result goes into a state, so that it cannot be skipped. */
export function busyWork(hash: number, rounds: number): number {
  for (let round = 0; round < rounds; round++) hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) ^ round;
  return hash;
}
