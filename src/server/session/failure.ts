import { framesOf, messageOf, ModelError, UsageError } from '../../core/errors.js';
import { isUsersFrame } from '../../files/own-files.js';
import type { Failure } from '../shared/protocol.js';

/** Describes an error for the page. Only the stack frames in the user's own files are kept. */
export function failureOf(error: unknown): Failure {
  const { path, time } = error instanceof ModelError ? error : ({} as Partial<ModelError>);
  const frames = framesOf(error)
    .filter(isUsersFrame)
    .map((frame) => frame.trim());
  return { message: messageOf(error), isUsage: error instanceof UsageError, path, time, frames };
}
