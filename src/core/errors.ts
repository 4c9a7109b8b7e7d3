/** Says where in a run something went wrong. */
export interface ErrorLocation {
  /** The dotted path of the model. */
  readonly path?: string;
  /** The simulated time. */
  readonly time?: number;
  /** The name of the model's function, such as `init`, `timeAdvance`, `output` or `internal`. */
  readonly function?: string;
}

/**
 * The error for a mistake in a model, either in its definition or in one of its functions during a run. If a function
 * of the model has thrown, `cause` is what it threw.
 */
export class ModelError extends Error {
  /** The name of the class. */
  override readonly name = 'ModelError';
  /** The dotted path of the model, if the mistake showed in a run. */
  readonly path?: string;
  /** The simulated time, if the mistake showed in a run. */
  readonly time?: number;
  /** The name of the model's function that failed, such as `init`, `timeAdvance`, `output` or `internal`. */
  readonly function?: string;

  /** Creates the error. The members of `place` become properties of it. */
  constructor(message: string, place: ErrorLocation = {}, options?: ErrorOptions) {
    super(message, options);
    const { path, time, function: functionName } = place;
    if (path !== undefined) this.path = path;
    if (time !== undefined) this.time = time;
    if (functionName !== undefined) this.function = functionName;
  }
}

/** The error for a wrong option or argument. The command line ends with status 2 for these. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

/** The error for a file that could not be written. It has no stack, which would tell the user nothing. */
export class FileError extends Error {
  override readonly name = 'FileError';
  override readonly stack = `${this.name}: ${this.message}`;
}

/** The error for a cluster that cannot be reached, or cannot go on. It has no stack. */
export class ClusterError extends Error {
  override readonly name = 'ClusterError';
  override readonly stack = `${this.name}: ${this.message}`;
}

/** The error for something that warpdevs needs and that the browser or the Node process forbids. It has no stack. */
export class HostError extends Error {
  override readonly name = 'HostError';
  override readonly stack = `${this.name}: ${this.message}`;
}

/** Wraps `cause` in a `ModelError` whose message starts with `context`, and whose stack is that of `cause`. */
export function explained(context: string, cause: unknown, place?: ErrorLocation): ModelError {
  return withFramesOf(cause, new ModelError(`${context}: ${messageOf(cause)}`, place, { cause }));
}

/** Runs `action`, and puts `context` before the message of any error. That becomes a `ModelError`, or else a `Kind`. */
export function explaining<Result>(
  context: string,
  action: () => Result,
  Kind?: typeof UsageError | typeof FileError,
): Result {
  try {
    return action();
  } catch (cause) {
    throw Kind === undefined ? explained(context, cause) : new Kind(`${context}: ${messageOf(cause)}`, { cause });
  }
}

/** Gives `error` the stack frames of `cause`, so that the stack points into the user's code. */
export function withFramesOf(cause: unknown, error: ModelError): ModelError {
  const frames = framesOf(cause);
  if (frames.length > 0) error.stack = [`${error.name}: ${error.message}`, ...frames].join('\n');
  return error;
}

/** Returns the message of whatever was thrown, which need not be an `Error`. */
export function messageOf(thrown: unknown): string {
  const message = (thrown as { message?: unknown } | null | undefined)?.message;
  if (typeof message === 'string') return message;
  return typeof thrown === 'string' ? thrown : show(thrown);
}

/** Returns the lines of an error's stack that are frames. */
export function framesOf(thrown: unknown): string[] {
  const stack = thrown instanceof Error ? (thrown.stack ?? '') : '';
  return stack.split('\n').filter((line) => /^\s+at /.test(line));
}

/** Hides the password or the token in a cluster's URL, whatever characters it has. */
export function withoutSecrets(text: string): string {
  const [scheme, end] = [/\b(nats|tls):\/+/i.exec(text), text.lastIndexOf('@')];
  if (scheme === null || end < scheme.index) return text;
  return `${text.slice(0, scheme.index)}${scheme[0]}***${text.slice(end)}`;
}

/** Describes any value briefly, for an error message. A string is quoted. */
export function show(value: unknown): string {
  if (typeof value === 'string') {
    const text = withoutSecrets(value);
    return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);
  }
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) ? 'an array' : 'an object';
}

/** Returns what `action` returns, or undefined if it throws. It is for results that the caller can do without. */
export function attempt<Value>(action: () => Value): Value | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
