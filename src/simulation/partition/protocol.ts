import type { ModelError } from '../../core/errors.js';
import { ModelFault } from '../../core/kernel/faults.js';
import type { Kernel } from '../../core/kernel/kernel.js';
import type { Network } from '../../core/kernel/layout/network.js';
import type { InjectedInput } from '../../core/kernel/routing/injected-inputs.js';
import { LongInstant, ZeroTimeLoop } from '../../core/kernel/step/zero-time-guard.js';
import type { VirtualTime } from '../../core/kernel/virtual-time.js';

/** One leg of a run. Before and after it, all workers have run the same steps, and nothing is speculative. */
export interface Segment {
  /** The latest step so far. */
  readonly from: VirtualTime;
  readonly until: number;
  /** For optimistic workers that repeat a run up to a known step: the last one at `until`. */
  readonly lastStep?: number;
  readonly oneStep: boolean;
  /** Whether that one step is at `until`, and takes messages from outside. */
  readonly isInjecting: boolean;
  /** It should pause after about this long. It may do so sooner. */
  readonly sliceMs: number;
  /** It must pause in an instant that goes on after this many steps, after twice as many, and so on. */
  readonly firstPause?: number;
  /** Whether optimistic workers end it before a step in which one sends more than its share of the most messages. */
  readonly sharesMessageLimit?: boolean;
}

/**
 * Why a leg ended. It is the same on every thread, unless one has thrown: the others are then `broken`. After a
 * zero-time `loop`, every kernel's clock stands at its time. After an `overflow`, the latest step has too many messages,
 * and has made no transition. If it ends `crowded`, the next step may have too many.
 */
export type StopReason = 'end' | 'stepped' | 'paused' | 'condition' | 'loop' | 'overflow' | 'crowded' | 'broken';

/** The kernels of one thread, and how they keep in step with all others. Its methods throw a `RankedFailure`. */
export interface Protocol {
  readonly kernels: readonly Kernel<Network>[];
  initialize(): void;
  advance(order: Segment, injected: readonly InjectedInput[]): StopReason;
  /** The latest step that its kernels know to stand. */
  position(): VirtualTime;
}

const PHASES: Partial<Record<string, number>> = { select: -1, output: 0, stopWhen: 2 };

/** A model's failure, with what is needed to choose between those of several workers. */
export class RankedFailure extends Error {
  override readonly cause: ModelError;
  /** Of failures in one step, the one with the lowest rank is what a run on one core would have met first. */
  readonly rank: number;
  readonly position: VirtualTime;

  constructor(kernel: Kernel<Network>, thrown: unknown) {
    super();
    this.cause = kernel.explain(thrown);
    this.position = positionOf(kernel);
    this.rank =
      thrown instanceof ModelFault
        ? (PHASES[thrown.functionName] ?? 1) * kernel.network.modelCount + thrown.model
        : Infinity;
  }
}

export function positionOf({ state }: Kernel<Network>): VirtualTime {
  return { time: state.clock[0], step: state.step };
}

export function moveTo({ state }: Kernel<Network>, { time, step }: VirtualTime): void {
  state.clock[0] = time;
  state.step = step;
}

/** Before the steps of a leg. */
export function resume(kernel: Kernel<Network>, { from, firstPause }: Segment): void {
  moveTo(kernel, from);
  kernel.guard.resume(from, firstPause);
}

/** How the leg ends, if `thrown` comes from the zero-time guard. */
export function stopFor(thrown: unknown): StopReason | undefined {
  return thrown instanceof ZeroTimeLoop ? 'loop' : thrown instanceof LongInstant ? 'paused' : undefined;
}

/** Does something with each kernel of a thread, outside the protocol. */
export function forEachKernel(kernels: readonly Kernel<Network>[], action: (kernel: Kernel<Network>) => void): void {
  for (const kernel of kernels) {
    try {
      kernel.enter(() => action(kernel));
    } catch (thrown) {
      throw new RankedFailure(kernel, thrown);
    }
  }
}

export function initializeAll(kernels: readonly Kernel<Network>[]): void {
  forEachKernel(kernels, ({ stepper, models }) => stepper.initialize(models));
}
