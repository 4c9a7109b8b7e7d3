import type { Kernel } from '../../core/kernel/kernel.js';

/** A segment ends once this many events wait for the observers, which bounds the memory that they take. */
export const MOST_OBSERVED_EVENTS = 1 << 13;
/** A segment that holds back events or printed text ends after this long, so that the user is not left waiting. */
export const LONGEST_HOLD_MS = 250;

/** For a segment that starts now: the test of whether this thread should ask all to end it. */
export function pauseTest(kernels: readonly Kernel[], flag: Int32Array): () => boolean {
  const startedMs = performance.now();
  return () => {
    const observedEvents = countObservedEvents(kernels);
    if (observedEvents >= MOST_OBSERVED_EVENTS) return true;
    if (observedEvents > 0 && performance.now() - startedMs > LONGEST_HOLD_MS) return true;
    for (let index = 0; index < kernels.length; index++) if (kernels[index].warnings.pending.length > 0) return true;
    return Atomics.load(flag, 0) !== 0;
  };
}

export function countObservedEvents(kernels: readonly Kernel[]): number {
  let count = 0;
  for (let index = 0; index < kernels.length; index++) count += kernels[index].recorder?.observedEvents.length ?? 0;
  return count;
}
