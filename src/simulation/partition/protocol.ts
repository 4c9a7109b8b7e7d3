// A run advances in segments. Before and after a segment, all workers have run the same steps and nothing is
// speculative, so that is when the controller may look at states, inject messages, save or move models.
import type { ModelError } from '../../core/errors.js';
import { ModelFault } from '../../core/kernel/faults.js';
import type { Kernel } from '../../core/kernel/kernel.js';
import type { Network } from '../../core/kernel/layout/network.js';
import type { InjectedInput } from '../../core/kernel/routing/injected-inputs.js';
import type { Stepper } from '../../core/kernel/step/stepper.js';
import { LongInstant, ZeroTimeLoop } from '../../core/kernel/step/zero-time-guard.js';
import type { VirtualTime } from '../../core/kernel/virtual-time.js';

/** Tells a protocol how far to run. */
export interface Segment {
  /** The latest step so far. */
  readonly from: VirtualTime;
  readonly until: number;
  /** The last step to run at `until`. It is given when a cluster repeats a run up to a known step. */
  readonly lastStep?: number;
  readonly oneStep: boolean;
  /** Whether that one step is at `until`, and delivers injected messages. */
  readonly isInjecting: boolean;
  /** The segment should end after about this much wall-clock time. It may end sooner. */
  readonly sliceMs: number;
  /** The segment must end if one instant goes on after this many steps, after twice as many, and so on. */
  readonly firstPause?: number;
  /** Whether optimistic workers end it before a step in which one of them exceeds its share of the message limit. */
  readonly sharesMessageLimit?: boolean;
}

/** Why a segment ended. It is the same on every thread, unless one of them has thrown. */
export type StopReason =
  /** No event is left up to `until`. */
  | 'end'
  /** The one step that was asked for has run. Within a protocol, it also means that more steps are to follow. */
  | 'stepped'
  /** The controller should get a turn: time is up, observers have events, or the user has asked for a pause. */
  | 'paused'
  /** The latest step met a stop condition. */
  | 'condition'
  /** An instant has reached the limit on steps. Every kernel's clock stands at its time. */
  | 'zero-time loop'
  /** The latest step has too many messages, and has made no transition. */
  | 'over message limit'
  /** The next step may have too many messages. */
  | 'near message limit'
  /** Another thread has thrown. */
  | 'aborted';

/** Runs the kernels of one thread, in step with all others. Its methods throw a `RankedFailure`. */
export interface Protocol {
  readonly kernels: readonly Kernel<Network>[];
  /** A dynamic structure gives its models their first states itself. */
  readonly dynamic?: Pick<Stepper, 'initialize'>;
  advance(segment: Segment, injected: readonly InjectedInput[]): StopReason;
  /** The latest step that its kernels know to be committed. */
  latestStep(): VirtualTime;
}

/** The order of a step's phases, in which the transitions are 1. */
const PHASES: Partial<Record<string, number>> = { select: -1, output: 0, stopWhen: 2 };

/** A model's failure, with what is needed to choose between those of several workers. */
export class RankedFailure extends Error {
  override readonly cause: ModelError;
  /** Of failures in one step, the one with the lowest rank is what a run on one core would have met first. */
  readonly rank: number;
  readonly failedAt: VirtualTime;

  constructor(kernel: Kernel<Network>, thrown: unknown) {
    super();
    this.cause = kernel.explain(thrown);
    this.failedAt = clockOf(kernel);
    this.rank =
      thrown instanceof ModelFault
        ? (PHASES[thrown.functionName] ?? 1) * kernel.network.modelCount + thrown.model
        : Infinity;
  }
}

export function clockOf({ state }: Kernel<Network>): VirtualTime {
  return { time: state.clock[0], step: state.step };
}

export function setClock({ state }: Kernel<Network>, { time, step }: VirtualTime): void {
  state.clock[0] = time;
  state.step = step;
}

export function beginSegment(kernel: Kernel<Network>, { from, firstPause }: Segment): void {
  setClock(kernel, from);
  kernel.guard.resume(from, firstPause);
}

/** How the segment ends, if `thrown` comes from the zero-time guard. */
export function stopReasonOf(thrown: unknown): StopReason | undefined {
  return thrown instanceof ZeroTimeLoop ? 'zero-time loop' : thrown instanceof LongInstant ? 'paused' : undefined;
}

/** For work between segments that may call a model's functions. */
export function mapKernels<Result>(
  kernels: readonly Kernel<Network>[],
  action: (kernel: Kernel<Network>) => Result,
): Result[] {
  return kernels.map((kernel) => {
    try {
      return kernel.enter(() => action(kernel));
    } catch (thrown) {
      throw new RankedFailure(kernel, thrown);
    }
  });
}
