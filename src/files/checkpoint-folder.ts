import { accessSync, closeSync, constants, openSync, readdirSync, readSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { FileError, messageOf, UsageError } from '../core/errors.js';
import { findUnknownOption } from '../core/names.js';
import type { CheckpointStore } from '../simulation/control/checkpointer.js';
import { MOST_CHECKPOINT_BYTES } from '../core/checkpoints/format.js';
import { demand } from '../simulation/options/checks.js';
import { PARTIAL, writeAtomically } from './writing/atomic-write.js';
import { MOST_BYTES_AT_ONCE } from './writing/blocking-write.js';
import { makeFolder } from './writing/destination.js';

const FILE_NAME = /^checkpoint-(\d{1,15})\.msgpack$/;
/** The number of checkpoints that are kept. If the newest turns out to be damaged, there are others to fall back on. */
const KEPT = 3;

/** The options of `checkpointFolder`. */
export interface FolderOptions {
  /** The wall-clock time between checkpoints, in seconds. The default is 60. */
  readonly everySeconds?: number;
  /** Whether to go on from the newest undamaged checkpoint. Without this, a folder that has checkpoints is refused. */
  readonly resume?: boolean;
  /** Is told of problems such as a damaged checkpoint. The default writes to standard error. */
  readonly onWarning?: (message: string) => void;
}

/**
 * Returns a store that keeps the three newest checkpoints as files in a folder, for the `checkpoints` option of a
 * simulation. The folder is made if need be, and serves one run at a time.
 */
export function checkpointFolder(folder: string, options: FolderOptions = {}): CheckpointStore {
  const mistake = findUnknownOption(options, ['everySeconds', 'resume', 'onWarning']);
  if (mistake !== undefined) throw new UsageError(`checkpointFolder(): ${mistake}`);
  const { everySeconds = 60, resume = false, onWarning = warnOnConsole } = options;
  demand(
    typeof everySeconds === 'number' && everySeconds >= 0,
    'The time between checkpoints',
    'a number of seconds',
    everySeconds,
  );
  try {
    makeFolder(folder);
    accessSync(folder, constants.R_OK | constants.W_OK);
  } catch (cause) {
    throw new UsageError(`Cannot keep checkpoints in ${folder}: ${messageOf(cause)}`, { cause });
  }
  if (!resume && listCheckpoints(folder).length > 0) {
    throw new UsageError(
      `${folder} has checkpoints already. Go on from them with resume (--resume), or choose an empty folder`,
    );
  }
  return {
    everySeconds,
    warn: onWarning,
    *saved() {
      for (const { path } of resume ? listCheckpoints(folder) : []) {
        try {
          yield { name: path, bytes: readWhole(path) };
        } catch (error) {
          onWarning(`The checkpoint ${path} cannot be read, and is passed over: ${messageOf(error)}`);
        }
      }
    },
    write(bytes) {
      const earlier = listCheckpoints(folder);
      const path = join(folder, `checkpoint-${String((earlier.at(0)?.number ?? 0) + 1).padStart(6, '0')}.msgpack`);
      for (const name of readdirSync(folder).filter(isLeftover)) removeIfPossible(join(folder, name));
      try {
        writeAtomically(path, bytes);
      } catch (cause) {
        throw new FileError(`Cannot write ${path}: ${messageOf(cause)}`, { cause });
      }
      for (const old of earlier.slice(KEPT - 1)) removeIfPossible(old.path);
    },
  };
}

/** Whether a checkpoint folder may write or remove a file of this name. */
export function isCheckpointName(name: string): boolean {
  return FILE_NAME.test(name) || isLeftover(name);
}

function isLeftover(name: string): boolean {
  return name.startsWith('checkpoint-') && name.endsWith(PARTIAL);
}

/** Lists the checkpoints of a folder, the newest first. */
function listCheckpoints(folder: string): { path: string; number: number }[] {
  return readdirSync(folder)
    .filter((name) => FILE_NAME.test(name))
    .map((name) => ({ path: join(folder, name), number: Number(FILE_NAME.exec(name)?.[1]) }))
    .sort((one, other) => other.number - one.number);
}

/** Reads a file of any size up to that of a checkpoint. `readFileSync` stops at 2 GiB. */
function readWhole(path: string): Uint8Array {
  const stats = statSync(path);
  if (!stats.isFile()) throw new Error('it is not a file');
  if (stats.size > MOST_CHECKPOINT_BYTES) throw new Error('it is larger than any checkpoint');
  const bytes = new Uint8Array(stats.size);
  const descriptor = openSync(path, 'r');
  try {
    for (let at = 0, count = 0; at < bytes.length; at += count) {
      count = readSync(descriptor, bytes.subarray(at, at + MOST_BYTES_AT_ONCE));
      if (count === 0) return bytes.subarray(0, at);
    }
    return bytes;
  } finally {
    closeSync(descriptor);
  }
}

function removeIfPossible(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch {
    // On Windows, another program may hold it open. The next checkpoint tries again.
  }
}

function warnOnConsole(message: string): void {
  process.stderr.write(`warning: ${message}\n`);
}
