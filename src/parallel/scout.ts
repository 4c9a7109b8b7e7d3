import type { ActivityBook } from '../kernel/activity/book.js';
import { Crew } from './crew.js';
import type { Plan } from './plan.js';
import { createSharedMemory } from './shared-memory.js';
import type { Verdict } from './trial.js';

const PATIENCE_MS = 3000;
const TOO_SLOW: Verdict = { sync: 'optimistic', syncReason: 'a step took seconds in a short trial' };
const BROKEN: Verdict = { sync: 'lockstep', syncReason: 'a short trial did not finish' };

/**
 * Makes the trial runs on a thread of its own. On a worker's, it would leave traces in the model's variables, and V8 would
 * no longer specialize the kernel on its arrays.
 */
export class Scout {
  private readonly crew: Crew;

  constructor(plan: Plan) {
    this.crew = new Crew({ ...plan, threads: 1, memory: createSharedMemory(0, 1) }, { isMuted: true });
  }

  /** Never rejects: whatever stops a trial will stop the workers too, if it matters. */
  async explore(judges: boolean, measures: boolean): Promise<{ verdict: Verdict; book?: ActivityBook }> {
    const found: { verdict: Verdict; book?: ActivityBook } = { verdict: TOO_SLOW };
    const trials = async (): Promise<void> => {
      if (judges) found.verdict = await this.crew.first('judge');
      if (measures) found.book = await this.crew.first('measure');
    };
    let timer: NodeJS.Timeout | undefined;
    try {
      await this.crew.load();
      await Promise.race([trials(), new Promise((resolve) => (timer = setTimeout(resolve, PATIENCE_MS)))]);
      return found;
    } catch {
      return { verdict: BROKEN };
    } finally {
      clearTimeout(timer);
      await this.dismiss();
    }
  }

  dismiss(): Promise<void> {
    return this.crew.dismiss(new Error('The trial is over'));
  }
}
