import type { Kernel } from '../kernel/kernel.js';

/** After a zero-time loop: the models that kept it going, as far as these kernels know. */
export function findLoopSuspects(kernels: readonly Kernel[]): number[] {
  return kernels.flatMap(({ guard, state }) => {
    // Not every worker has looked at the step that broke the limit.
    guard.noteDue(state);
    return [...guard.suspects];
  });
}
