import { framesOf, messageOf, ModelError, UsageError } from '../../core/errors.js';
import { isUsersFrame } from '../../files/own-files.js';
import type { Failure } from '../shared/protocol.js';

export function failureOf(error: unknown): Failure {
  const { path, time } = error instanceof ModelError ? error : ({} as Partial<ModelError>);
  const frames = framesOf(error)
    .filter(isUsersFrame)
    .map((frame) => frame.trim());
  return { message: messageOf(error), isUsage: error instanceof UsageError, path, time, frames };
}
