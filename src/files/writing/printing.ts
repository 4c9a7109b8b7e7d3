// Intercepts what a thread writes to standard output and standard error.
export type Printed = ['stdout' | 'stderr', string | Uint8Array];

const STREAMS = ['stdout', 'stderr'] as const;
/** The callbacks of finished writes, with the number of times that each is still to be called. */
const pendingCallbacks = new Map<() => void, number>();

export function print([stream, text]: Printed): void {
  process[stream].write(text);
}

/**
 * Offers all that this thread prints to `take`, and prints it only if `take` returns false. Returns a function that
 * ends the diversion.
 */
export function divertPrinting(take: (printed: Printed) => boolean): () => void {
  const restores = STREAMS.map((name) => {
    const stream = process[name];
    const own = Object.getOwnPropertyDescriptor(stream, 'write');
    const write = stream.write.bind(stream) as (...args: unknown[]) => boolean;
    stream.write = (text: string | Uint8Array, ...rest: unknown[]): boolean => {
      // The stream has the right error for what is neither text nor bytes.
      if (typeof text !== 'string' && !ArrayBuffer.isView(text)) return write(text, ...rest);
      const [encoding] = rest;
      const isEncoded = typeof text === 'string' && typeof encoding === 'string';
      if (!take([name, isEncoded ? Buffer.from(text, encoding as BufferEncoding) : text])) return write(text, ...rest);
      const done = rest.at(-1);
      if (typeof done === 'function') callSoon(done as () => void);
      return true;
    };
    return () =>
      own === undefined ? Reflect.deleteProperty(stream, 'write') : Object.defineProperty(stream, 'write', own);
  });
  return () => restores.forEach((restore) => restore());
}

/** Returns a promise that resolves once both streams can take more, or undefined if they can at once. */
export function whenDrained(): Promise<void> | undefined {
  const full = STREAMS.map((name) => process[name]).find(
    (stream) => stream.writableNeedDrain && stream.writableLength > 0,
  );
  if (full === undefined) return undefined;
  return new Promise<void>((resolve) => {
    // An empty write ends after all before it, even if they fail, and so it cannot be missed as 'drain' can.
    (Object.getPrototypeOf(full) as typeof full).write.call(full, '', 'utf8', () => resolve());
  }).then(whenDrained);
}

/**
 * Calls are counted, because `console.log` passes the same callback for every line, and a long run would otherwise
 * queue a microtask for each.
 */
function callSoon(callback: () => void): void {
  if (pendingCallbacks.size === 0) queueMicrotask(runPendingCallbacks);
  pendingCallbacks.set(callback, (pendingCallbacks.get(callback) ?? 0) + 1);
}

function runPendingCallbacks(): void {
  const calls = [...pendingCallbacks];
  pendingCallbacks.clear();
  for (const [callback, times] of calls) for (let call = 0; call < times; call++) callback();
}

/** Drops what `action` prints. This is for a model's functions that are called only to learn something about them. */
export function silently<Result>(action: () => Result): Result {
  const stopMuting = divertPrinting(() => true);
  try {
    return action();
  } finally {
    stopMuting();
  }
}
