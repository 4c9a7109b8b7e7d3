import { ModelFault } from '../kernel/generated/runtime.js';
import type { Kernel } from '../kernel/kernel.js';
import type { ModelError } from '../model/errors.js';
import type { WorkerStatistics } from './report.js';

export type Sync = 'lockstep' | 'optimistic';

/**
 * Why `advance` returned. It is the same on every thread, unless one has thrown: the others are then `broken`. After a
 * zero-time `loop`, every kernel's clock stands at its time.
 */
export type Stop = 'end' | 'stepped' | 'loop' | 'broken';

/** The workers of one thread, and how they keep in step with all others. */
export interface Protocol {
  readonly kernels: readonly Kernel[];
  /** Runs up to `until`, or just one step. Throws a `RankedFailure`. */
  advance(until: number, oneStep: boolean): Stop;
  statistics(): WorkerStatistics[];
}

/** A model's failure, with what is needed to choose between those of several workers. */
export class RankedFailure extends Error {
  override readonly cause: ModelError;
  /** Of failures in one step, the one with the lowest rank is what a run on one core would have met first. */
  readonly rank: number;

  constructor(kernel: Kernel, thrown: unknown) {
    super();
    this.cause = kernel.explain(thrown);
    const phase = thrown instanceof ModelFault && thrown.functionName === 'output' ? 0 : kernel.network.modelCount;
    this.rank = thrown instanceof ModelFault ? phase + thrown.model : Infinity;
  }
}

/** Does something with each kernel of a thread, outside the protocol. */
export function forEachKernel(kernels: readonly Kernel[], action: (kernel: Kernel) => void): void {
  for (const kernel of kernels) {
    try {
      kernel.occupy(() => action(kernel));
    } catch (thrown) {
      throw new RankedFailure(kernel, thrown);
    }
  }
}
