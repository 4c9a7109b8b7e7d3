import { messageOf, ModelError, UsageError, type ErrorLocation } from '../../core/errors.js';

/** An error as plain data, since crossing threads would strip it of its class and its place. */
export interface Failure {
  readonly isUsage: boolean;
  readonly message: string;
  readonly stack: string | undefined;
  readonly place: ErrorLocation;
  readonly cause: { readonly name: string; readonly message: string; readonly stack: string | undefined } | undefined;
  /** The rank of a `RankedFailure`, or else Infinity. */
  readonly rank: number;
}

export function packFailure(error: unknown, rank = Infinity): Failure {
  const { path, time, function: functionName } = error instanceof ModelError ? error : ({} as ErrorLocation);
  const { stack, cause } = error instanceof Error ? error : ({} as Partial<Error>);
  return {
    isUsage: error instanceof UsageError,
    message: messageOf(error),
    stack,
    place: { path, time, function: functionName },
    cause: cause instanceof Error ? { name: cause.name, message: cause.message, stack: cause.stack } : undefined,
    rank,
  };
}

export function unpackFailure({ isUsage, message, stack, place, cause }: Failure): Error {
  const options = cause === undefined ? undefined : { cause: Object.assign(new Error(), cause) };
  const error = isUsage ? new UsageError(message, options) : new ModelError(message, place, options);
  if (stack !== undefined) error.stack = stack;
  return error;
}
