// V8 flags that fit its compiler to a process that does nothing but simulate. They change no result. They hold for the
// whole process, so only the command line sets them, and never the library.
import { availableParallelism } from 'node:os';
import { setFlagsFromString } from 'node:v8';

/** Some flags exist, or have been measured, only in the V8 of Node 20. */
const IS_NODE_20 = process.versions.v8.startsWith('11.');

// Every use of a field is a call, so a model's functions need far more inlining than ordinary code.
const GENEROUS_INLINING = '--max-inlined-bytecode-size-cumulative=3000 --min-inlining-frequency=0.05';
// Saving objects for a rollback outweighs what inlining gains, and each of their new shapes would compile it all again.
const FRUGAL_INLINING = '--max-inlined-bytecode-size-cumulative=100';

/** Call this after the setup of a run, which would only compile more slowly with these flags. */
export function tuneForEventLoop({ savesValues = false } = {}): void {
  setFlagsFromString(savesValues ? FRUGAL_INLINING : GENEROUS_INLINING);
  if (!IS_NODE_20 || savesValues) return;
  // Compile the loops first, and quickly, rather than each accessor that they are about to absorb.
  setFlagsFromString(
    '--max-bytecode-size-for-early-opt=0 --bytecode-size-allowance-per-tick=10000 --no-turbo-loop-peeling',
  );
  // Code that was compiled without seeing the first calls is soon thrown away again.
  setFlagsFromString('--no-lazy-feedback-allocation');
}

/** With no core to spare, compiling in the background keeps the threads in slow code for longer. */
export const FLAGS_FOR_BUSY_CORES = IS_NODE_20 ? ['--no-concurrent-recompilation'] : [];

/** Call this before the threads start. */
export function tuneForThreads(count: number): void {
  if (count > 1 && count >= availableParallelism()) tuneForOneCore();
}

/** Tunes for threads that have no more than one core each, however many cores the machine has. */
export function tuneForOneCore(): void {
  FLAGS_FOR_BUSY_CORES.forEach((flag) => setFlagsFromString(flag));
}
