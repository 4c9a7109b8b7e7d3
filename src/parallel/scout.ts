import { Crew } from './crew.js';
import type { Plan } from './plan.js';
import { createSharedMemory } from './shared-memory.js';
import type { Verdict } from './trial.js';

const PATIENCE_MS = 3000;
const TOO_SLOW: Verdict = { sync: 'optimistic', syncReason: 'a step took seconds in a short trial' };
const BROKEN: Verdict = { sync: 'lockstep', syncReason: 'a short trial did not finish' };

/**
 * Makes the trial run on a thread of its own. On a worker's, it would leave traces in the model's variables, and V8 would
 * no longer specialize the kernel on its arrays.
 */
export class Scout {
  private readonly crew: Crew;

  constructor(plan: Plan) {
    this.crew = new Crew({ ...plan, threads: 1, memory: createSharedMemory(0, 1) }, { isMuted: true });
  }

  /** Never rejects: whatever stops the trial will stop the workers too, if it matters. */
  async judge(): Promise<Verdict> {
    let timer: NodeJS.Timeout | undefined;
    try {
      await this.crew.load();
      const tooSlow = new Promise<Verdict>((resolve) => (timer = setTimeout(resolve, PATIENCE_MS, TOO_SLOW)));
      return await Promise.race([this.crew.first('judge'), tooSlow]);
    } catch {
      return BROKEN;
    } finally {
      clearTimeout(timer);
      await this.dismiss();
    }
  }

  dismiss(): Promise<void> {
    return this.crew.dismiss(new Error('The trial is over'));
  }
}
