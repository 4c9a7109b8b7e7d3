import { availableParallelism } from 'node:os';
import { setFlagsFromString } from 'node:v8';

/**
 * Fits V8's compiler to a process that does nothing but simulate. The flags change no result. They hold for the whole
 * process, so only the command line sets them, and never the library.
 */
export function tuneEngine(threads: number): void {
  // Every use of a field is a call, so a model's functions need far more inlining than ordinary code.
  const flags = ['--max-inlined-bytecode-size-cumulative=3000', '--min-inlining-frequency=0.05'];
  if (process.versions.v8.startsWith('11.')) {
    // Compile the loops first, and quickly, rather than each accessor that they are about to absorb.
    flags.push(
      '--max-bytecode-size-for-early-opt=0',
      '--bytecode-size-allowance-per-tick=10000',
      '--no-turbo-loop-peeling',
    );
    // Code that was compiled without seeing the first calls is soon thrown away again.
    flags.push('--no-lazy-feedback-allocation');
    // With no core to spare, compiling in the background only keeps the workers in slow code for longer.
    if (threads > 1 && threads >= availableParallelism()) flags.push('--no-concurrent-recompilation');
  }
  for (const flag of flags) setFlagsFromString(flag);
}
