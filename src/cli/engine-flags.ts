// These fit V8's compiler to a process that does nothing but simulate, and change no result. They hold for the whole
// process, so only the command line sets them, and never the library.
import { availableParallelism } from 'node:os';
import { setFlagsFromString } from 'node:v8';

/** Some flags exist, or have been measured, only in the V8 of Node 20. */
const IS_NODE_20 = process.versions.v8.startsWith('11.');

/** For after the setup, which would only compile more slowly with these. */
export function tuneForEventLoop(): void {
  // Every use of a field is a call, so a model's functions need far more inlining than ordinary code.
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=3000 --min-inlining-frequency=0.05');
  if (!IS_NODE_20) return;
  // Compile the loops first, and quickly, rather than each accessor that they are about to absorb.
  setFlagsFromString(
    '--max-bytecode-size-for-early-opt=0 --bytecode-size-allowance-per-tick=10000 --no-turbo-loop-peeling',
  );
  // Code that was compiled without seeing the first calls is soon thrown away again.
  setFlagsFromString('--no-lazy-feedback-allocation');
}

/** For before the threads start. With no core to spare, compiling in the background keeps them in slow code for longer. */
export function tuneForThreads(count: number): void {
  if (IS_NODE_20 && count > 1 && count >= availableParallelism()) setFlagsFromString('--no-concurrent-recompilation');
}
