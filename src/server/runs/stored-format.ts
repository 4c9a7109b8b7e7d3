// What the two stored formats, run records and recordings, have in common.
import { FileError } from '../../core/errors.js';
import { z } from '../../vendor/zod.js';
import type { Outcome } from '../shared/protocol.js';
import { unpack } from '../shared/wire.js';

/** Unlike `z.number()`, this admits infinities and NaN. */
export const double = z.custom<number>((value) => typeof value === 'number', 'expected a number');
export const bytes = z.custom<Uint8Array>((value) => value instanceof Uint8Array, 'expected bytes');
export const clock = z.object({ time: double, next: double, end: double, transitions: double });

export const failure = z.object({
  message: z.string(),
  isUsage: z.boolean().optional(),
  path: z.string().optional(),
  time: double.optional(),
  frames: z.array(z.string()).optional(),
});

export const outcome: z.ZodType<Outcome> = z.object({
  params: z.array(z.tuple([z.string(), z.union([double, z.boolean(), z.string()])])),
  report: z.looseObject({
    time: double,
    transitions: z.object({ internal: double, external: double, confluent: double }),
    messages: double,
    seconds: z.object({ setup: double, simulate: double }),
    digest: z.string(),
  }),
  summary: z.object({ json: z.string(), rows: z.array(z.tuple([z.string(), z.string()])) }),
});

/** Parses a stored file, which is one msgpack map with a `format` and a `version`. Errors refer to it as `place`. */
export function readStored<Shape>(
  content: Uint8Array,
  place: string,
  { format, version, schema }: { format: string; version: number; schema: z.ZodType<Shape> },
): Shape {
  let data: { format?: unknown; version?: unknown } | null;
  try {
    data = unpack(content) as typeof data;
  } catch (cause) {
    throw new FileError(`${place} is not a ${format}, or is cut short`, { cause });
  }
  if (data?.format !== format) throw new FileError(`${place} is not a ${format}`);
  if (data.version !== version) {
    throw new FileError(`${place} has version ${String(data.version)}, and this warpdevs reads version ${version}`);
  }
  const { data: parsed, error } = schema.safeParse(data);
  if (error === undefined) return parsed;
  throw new FileError(
    `${place} is damaged at ${error.issues[0].path.map(String).join('.')}: ${error.issues[0].message}`,
  );
}
