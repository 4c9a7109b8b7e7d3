import { threadsByWorker } from '../transport/thread-numbers.js';
import { CLOCK, LINE, TRANSITIONS, type SharedMemory } from '../transport/shared-memory.js';
import type { ThreadAssignment } from './thread-assignment.js';

/**
 * Puts the progress that the machines report where the submitter would find it for threads of its own. All threads
 * share the first line of `statusLines`. `earlier` are the transitions of threads that were lost.
 */
export function progressMirror(
  { machineOfThread }: ThreadAssignment,
  workers: number,
): (machine: number, from: Pick<SharedMemory, 'statusLines' | 'clocks'>, to: SharedMemory, earlier: number) => void {
  const transitions = new Float64Array(machineOfThread.length);
  const threadOf = threadsByWorker({ workers, threads: machineOfThread.length });
  return (machine, from, to, earlier) => {
    threadOf.forEach((thread, worker) => {
      if (machineOfThread[thread] !== machine) return;
      to.clocks.set(from.clocks.subarray(LINE * worker, LINE * (worker + 1)), LINE * worker);
      to.statusLines[CLOCK] = Math.max(to.statusLines[CLOCK], from.statusLines[LINE * thread + CLOCK]);
      transitions[thread] = from.statusLines[LINE * thread + TRANSITIONS];
    });
    to.statusLines[TRANSITIONS] = transitions.reduce((sum, count) => sum + count, earlier);
  };
}
