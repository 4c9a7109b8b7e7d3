import { messageOf } from '../../core/errors.js';
import { printWarning } from '../../core/kernel/warnings.js';
import type { Task } from './task.js';
import { DamagedCheckpoint, decodeCheckpoint, type Checkpoint } from '../../core/checkpoints/format.js';
import { checkIdentity, identityWarnings, type Identity } from '../../core/checkpoints/identity.js';

/** Where a simulation keeps its checkpoints. */
export interface CheckpointStore {
  /** The wall-clock time from the end of one checkpoint to the start of the next. */
  readonly everySeconds: number;
  /** The checkpoints to resume from, the newest first. */
  saved(): Iterable<{ readonly name: string; readonly bytes: Uint8Array }>;
  /** Stores a checkpoint. If it throws, it must not have lost an earlier one. */
  write(bytes: Uint8Array): void;
  /** Is told of a checkpoint that could not be read or written. */
  warn(message: string): void;
}

/** Finds the newest checkpoint that is not damaged. */
function findCheckpoint(store: CheckpointStore): { name: string; checkpoint: Checkpoint } | undefined {
  for (const { name, bytes } of store.saved()) {
    try {
      return { name, checkpoint: decodeCheckpoint(bytes, `The checkpoint ${name}`) };
    } catch (error) {
      if (!(error instanceof DamagedCheckpoint)) throw error;
      store.warn(`${error.message}. It is passed over.`);
    }
  }
  return undefined;
}

/** The checkpoint that a new simulation goes on from, if any. The identity is costly, so it is asked for only then. */
export function* openCheckpoint(
  options: { restore?: Uint8Array; checkpoints?: CheckpointStore; onWarning?: (message: string) => void },
  identify: () => Task<Identity>,
): Task<Checkpoint | undefined> {
  const { restore, checkpoints, onWarning = printWarning } = options;
  const found = restore === undefined ? checkpoints && findCheckpoint(checkpoints) : undefined;
  const checkpoint = restore === undefined ? found?.checkpoint : decodeCheckpoint(restore, 'The checkpoint');
  if (checkpoint === undefined) return undefined;
  const [identity, name] = [yield* identify(), `The checkpoint ${found?.name ?? ''}`.trimEnd()];
  checkIdentity(checkpoint.identity, identity, name);
  for (const warning of identityWarnings(checkpoint.identity, identity, name)) {
    if (checkpoints === undefined) onWarning(warning);
    else checkpoints.warn(warning);
  }
  return checkpoint;
}

/** Writes checkpoints at intervals. One that fails costs a warning, and never the run. */
export class Checkpointer {
  private latestMs = performance.now();
  private latestWarning = '';

  constructor(private readonly store: CheckpointStore) {}

  get dueInMs(): number {
    return this.latestMs + 1000 * this.store.everySeconds - performance.now();
  }

  *write(save: Task<Uint8Array>): Task<void> {
    try {
      this.store.write(yield* save);
      this.latestWarning = '';
    } finally {
      this.latestMs = performance.now();
    }
  }

  *writeOrWarn(save: Task<Uint8Array>): Task<void> {
    try {
      yield* this.write(save);
    } catch (error) {
      const warning = `No checkpoint was written, and the run goes on: ${messageOf(error)}`;
      if (warning !== this.latestWarning) this.store.warn(warning);
      this.latestWarning = warning;
    }
  }
}
