// The schemas of everything that a client may send about runs. Names from models travel in lists and never as keys, so
// that a name such as `__proto__` is harmless.
import { z } from '../../vendor/zod.js';
import { HttpError } from './http-error.js';
import { servedOptions } from './run-options.js';

export const MAX_TRACKS = 64;
const MAX_SCENES = 32;
const MAX_BOXES = 256;

const name = z.string().max(4096);
const index = z.int().min(0);
const time = z.union([z.number().min(0), z.literal(Infinity)], 'expected a time of 0 or more');
const value = z.union([z.number(), z.literal([Infinity, -Infinity]), z.boolean(), z.string()]);

export const byName = z.strictObject({ name });

/** What to run, and with which options. It is stored in the run's record. */
export const runSpec = z.strictObject({
  /** A built-in name, or a path with forward slashes within the folder or the upload. */
  model: name,
  params: z.array(z.tuple([name, value])).max(1000),
  until: time.optional(),
  ...servedOptions.shape,
  startsPaused: z.boolean(),
  /** Whether the cells or the map are sampled for the recording even while no page shows them. */
  isFilmed: z.boolean(),
});

export const newRun = z.strictObject({
  spec: runSpec,
  files: z
    .array(z.tuple([name, z.instanceof(Uint8Array)]))
    .max(1000)
    .optional(),
});

export const trackSpec = z.strictObject({ path: name, of: z.enum(['field', 'input', 'output']), name });

/** Names a scene that a view wants. */
export const sceneSpec = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('cells'), grid: index, channel: index }),
  z.strictObject({ kind: z.literal('city') }),
  z.strictObject({ kind: z.literal('workers') }),
  z.strictObject({ kind: z.literal('state'), path: name }),
  z.strictObject({ kind: z.literal('boxes'), paths: z.array(name).max(MAX_BOXES) }),
]);

/** Questions change nothing, so observers may ask them. */
const question = z.discriminatedUnion('verb', [
  z.strictObject({ verb: z.literal('level'), path: name, offset: index, count: index.max(200) }),
  z.strictObject({ verb: z.literal('diagrams') }),
  z.strictObject({ verb: z.literal('search'), text: name }),
  z.strictObject({ verb: z.literal('replay'), scene: sceneSpec, index }),
]);

/** Commands steer the run, and need the control token. */
const command = z.discriminatedUnion('verb', [
  z.strictObject({ verb: z.literal('run'), until: time.optional() }),
  z.strictObject({ verb: z.literal('pause') }),
  z.strictObject({ verb: z.literal('step'), count: z.int().min(1) }),
  z.strictObject({ verb: z.literal('reset') }),
  z.strictObject({ verb: z.literal('speed'), speed: z.number().positive().optional() }),
  z.strictObject({ verb: z.literal('governor'), isOn: z.boolean() }),
  z.strictObject({ verb: z.literal('inject'), path: name, input: name, text: z.string(), time: time.optional() }),
  z.strictObject({ verb: z.literal('track'), track: trackSpec }),
  z.strictObject({ verb: z.literal('untrack'), id: index }),
]);

/** What a page sends on its socket. `drawn` acknowledges an update, and `views` says what the page is showing. */
export const pageMessage = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('drawn') }),
  z.strictObject({
    type: z.literal('views'),
    count: index,
    isVisible: z.boolean(),
    scenes: z.array(sceneSpec).max(MAX_SCENES),
  }),
  z.strictObject({ type: z.literal('ask'), id: index, question }),
  z.strictObject({ type: z.literal('order'), id: index, command }),
]);

export type RunSpec = z.infer<typeof runSpec>;
export type NewRun = z.infer<typeof newRun>;
export type TrackSpec = z.infer<typeof trackSpec>;
export type SceneSpec = z.infer<typeof sceneSpec>;
export type Question = z.infer<typeof question>;
export type Command = z.infer<typeof command>;
export type PageMessage = z.infer<typeof pageMessage>;

/** Checks data against a schema, and throws a 400 that names the first thing that is wrong. */
export function parse<Shape>(schema: z.ZodType<Shape>, data: unknown): Shape {
  const { data: parsed, error } = schema.safeParse(data);
  if (error === undefined) return parsed;
  const [{ path, message }] = error.issues;
  throw new HttpError(400, `${path.map(String).join('.') || 'The message'}: ${message}`);
}
