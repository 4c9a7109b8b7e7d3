import { countOutputs, findOverflow, type OutputCount } from '../../core/kernel/checks/message-overflow.js';
import { evidenceOf, loopError, type LoopEvidence } from '../../core/kernel/checks/zero-time-error.js';
import type { Kernel } from '../../core/kernel/kernel.js';
import type { Network } from '../../core/kernel/layout/network.js';
import { firstMeasuredStep } from '../control/instant-meter.js';
import type { Settings } from '../options/types.js';
import type { Protocol } from './protocol.js';

/**
 * What a site is asked when an instant has too many steps, or a step too many messages. Every site gives what its
 * kernels know, and the first makes one error of it all.
 */
export abstract class StepLimits {
  protected protocol!: Protocol;

  /** `settings` are by worker. */
  constructor(protected settings: readonly Settings[]) {}

  protected get kernels(): readonly Kernel<Network>[] {
    return this.protocol.kernels;
  }

  protected get network(): Network {
    return this.kernels[0].network;
  }

  /** After which step of an instant its work is first measured. A limit that the user has set is the only one. */
  firstPause(): number {
    const { network, settings } = this;
    return settings[0].zeroTimeLimit === undefined ? firstMeasuredStep(network) : Infinity;
  }

  /** For kernels that stand before a step of a zero-time loop at `time`. */
  loopEvidence(time: number): LoopEvidence[] {
    return this.askAt(time, evidenceOf);
  }

  /** `steps` are given unless it has reached the limit on them. */
  throwLoop(time: number, evidence: readonly LoopEvidence[], steps?: number): never {
    throw loopError(this.kernels[0], time, evidence, steps);
  }

  /** For workers that stand before the transitions of a step at `time`. */
  countOutputs(time: number): OutputCount[] {
    return this.askAt(time, (kernel) => countOutputs(kernel as Kernel)).flat();
  }

  /** Throws if the counts of all sites are over the limit, or if the step is known to be. */
  checkOutputs(counts: readonly OutputCount[], isOver: boolean): void {
    const fault = findOverflow(this.network, counts, isOver);
    if (fault !== undefined) throw this.kernels[0].explain(fault);
  }

  private askAt<Answer>(time: number, ask: (kernel: Kernel<Network>) => Answer): Answer[] {
    return this.kernels.map((kernel) => {
      kernel.state.clock[0] = time;
      return kernel.enter(() => ask(kernel));
    });
  }
}
