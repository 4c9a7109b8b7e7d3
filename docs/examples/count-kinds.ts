import type { Tracer } from 'warpdevs';

export default function countKinds(write: (text: string) => void): Tracer {
  let counts: Record<string, number> = {};
  return {
    start: ({ saved }) => (counts = (saved as typeof counts | undefined) ?? {}),
    event: ({ kind }) => (counts[kind] = (counts[kind] ?? 0) + 1),
    save: () => counts,
    close: () => write(`${JSON.stringify(counts)}\n`),
  };
}
