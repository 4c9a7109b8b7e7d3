import { framesOf, messageOf, ModelError, UsageError } from '../../core/errors.js';
import type { Failure } from '../shared/protocol.js';

const OWN_FILES = new URL('../../../', import.meta.url).href;

export function failureOf(error: unknown): Failure {
  const { path, time } = error instanceof ModelError ? error : ({} as Partial<ModelError>);
  const frames = framesOf(error)
    .filter((frame) => /[/\\]/.test(frame) && !frame.includes(OWN_FILES) && !/node:|node_modules[/\\]/.test(frame))
    .map((frame) => frame.trim());
  return { message: messageOf(error), isUsage: error instanceof UsageError, path, time, frames };
}
