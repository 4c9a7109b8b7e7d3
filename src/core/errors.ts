/** Where in a run something went wrong. */
export interface ErrorLocation {
  readonly path?: string;
  readonly time?: number;
  readonly function?: string;
}

/** A mistake in a model: in its definition, or in one of its functions during a run. */
export class ModelError extends Error {
  override readonly name = 'ModelError';
  /** The dotted path of the model, if the mistake showed in a run. */
  readonly path?: string;
  readonly time?: number;
  /** Such as `init`, `timeAdvance`, `output` or `internal`. */
  readonly function?: string;

  constructor(message: string, place: ErrorLocation = {}, options?: ErrorOptions) {
    super(message, options);
    const { path, time, function: functionName } = place;
    if (path !== undefined) this.path = path;
    if (time !== undefined) this.time = time;
    if (functionName !== undefined) this.function = functionName;
  }
}

/** A wrong option or argument. The command line ends with status 2 for these. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

/** A file could not be written. Its stack would tell the user nothing. */
export class FileError extends Error {
  override readonly name = 'FileError';
  override readonly stack = `${this.name}: ${this.message}`;
}

/** A cluster cannot be reached, or cannot go on. Its stack would tell the user nothing either. */
export class ClusterError extends Error {
  override readonly name = 'ClusterError';
  override readonly stack = `${this.name}: ${this.message}`;
}

/** The browser or the Node process forbids something that warpdevs needs. */
export class HostError extends Error {
  override readonly name = 'HostError';
  override readonly stack = `${this.name}: ${this.message}`;
}

/** A `ModelError` that says `context`, then what `cause` said, and shows the stack of `cause`. */
export function explained(context: string, cause: unknown, place?: ErrorLocation): ModelError {
  return withFramesOf(cause, new ModelError(`${context}: ${messageOf(cause)}`, place, { cause }));
}

export function withFramesOf(cause: unknown, error: ModelError): ModelError {
  const frames = framesOf(cause);
  if (frames.length > 0) error.stack = [`${error.name}: ${error.message}`, ...frames].join('\n');
  return error;
}

export function messageOf(thrown: unknown): string {
  const message = (thrown as { message?: unknown } | null | undefined)?.message;
  if (typeof message === 'string') return message;
  return typeof thrown === 'string' ? thrown : show(thrown);
}

export function framesOf(thrown: unknown): string[] {
  const stack = thrown instanceof Error ? (thrown.stack ?? '') : '';
  return stack.split('\n').filter((line) => /^\s+at /.test(line));
}

/** Hides the password or the token of a cluster's URL, whatever signs it has. */
export function withoutSecrets(text: string): string {
  const [scheme, end] = [/\b(nats|tls):\/+/i.exec(text), text.lastIndexOf('@')];
  if (scheme === null || end < scheme.index) return text;
  return `${text.slice(0, scheme.index)}${scheme[0]}***${text.slice(end)}`;
}

/** A short description of any value, for a message. */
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
