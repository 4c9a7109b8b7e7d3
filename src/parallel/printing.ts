export type Printed = ['stdout' | 'stderr', string | Uint8Array];

const STREAMS = ['stdout', 'stderr'] as const;

export function print([stream, text]: Printed): void {
  process[stream].write(text);
}

/** Offers all that this thread writes to `take`, and writes it only if that returns false. Returns what ends this. */
export function divertPrinting(take: (printed: Printed) => boolean): () => void {
  const restores = STREAMS.map((name) => {
    const stream = process[name];
    const own = Object.getOwnPropertyDescriptor(stream, 'write');
    const write = stream.write.bind(stream) as (...args: unknown[]) => boolean;
    stream.write = (text: string | Uint8Array, ...rest: unknown[]): boolean => {
      if (!take([name, text])) return write(text, ...rest);
      const done = rest.at(-1);
      if (typeof done === 'function') queueMicrotask(done as () => void);
      return true;
    };
    return () =>
      own === undefined ? Reflect.deleteProperty(stream, 'write') : Object.defineProperty(stream, 'write', own);
  });
  return () => restores.forEach((restore) => restore());
}
