// The `.warprec` format: what the views showed of a run, and its tracked events. The keys of `schema` are stored, and
// so must not be renamed.
import { z } from '../../vendor/zod.js';
import type { Frame } from '../session/messages.js';
import type { RunStatus } from '../shared/protocol.js';
import { sceneSpec, trackSpec } from '../shared/requests.js';
import { pack } from '../shared/wire.js';
import type { RunHistory } from '../viewers/run-history.js';
import { bytes, clock, double, outcome, readStored } from './stored-format.js';

const HEADER = { format: 'warpdevs recording', version: 1 };

const count = z.int().min(0);
const channel = z.object({ name: z.string(), choices: z.array(z.string()).readonly().optional() });
const grid = z.object({
  name: z.string(),
  shape: z.array(count.min(1)).min(1).readonly(),
  across: z.literal([0, 1]),
  channels: z.array(channel).min(1).readonly(),
});
const band = z.object({ low: double, high: double, colour: z.string().regex(/^#[\da-f]{6}$/) });
const roads = z.array(z.tuple([count, count, count, count, z.boolean()]).readonly()).readonly();
const schema = z.object({
  info: z.object({
    name: z.string(),
    atomics: count,
    workers: count,
    isReplay: z.boolean(),
    grids: z.array(grid).readonly(),
    palette: z.array(band).readonly().optional(),
    timeUnit: z.string().optional(),
    city: z.object({ size: count, district: count, segments: count, roads }).optional(),
  }),
  tracks: z.array(trackSpec.extend({ id: count })).readonly(),
  printed: z.string(),
  clock,
  outcome: outcome.optional(),
  samples: z.array(z.object({ count, bytes })),
  /** The number of earlier events that were dropped to bound the memory. */
  dropped: count,
  scenes: z.array(z.object({ spec: sceneSpec, time: double, bytes })),
});

export type Recording = z.infer<typeof schema>;

/** Packs a run's history as a file. Returns undefined if the model has not been built yet. */
export function writeRecording(history: RunHistory, { clock, outcome }: RunStatus): Uint8Array | undefined {
  const { info, tracks = [], printed = '' } = history.details;
  if (info === undefined) return undefined;
  const { batches: samples, dropped } = history.samples;
  const scenes = history.scenes();
  const recording: Recording = { info, tracks, printed, clock, outcome, samples, dropped: dropped.samples, scenes };
  return pack({ ...HEADER, ...recording });
}

/** Parses and checks a recording. Errors refer to it as `place`. */
export function readRecording(content: Uint8Array, place: string): Recording {
  return readStored(content, place, { ...HEADER, schema });
}

/** Yields frames that rebuild the history which the recorded run had. */
export function* framesOf(recording: Recording): Generator<Frame> {
  const { info, tracks, printed, clock, outcome, dropped } = recording;
  const empty = { state: 'running', clock, scenes: [] } as const;
  yield { ...empty, info, tracks, printed, dropped };
  // The bytes are copied, because sending a view to another thread would send the whole file with it.
  for (const { count, bytes } of recording.samples) {
    yield { ...empty, samples: { count, bytes: new Uint8Array(bytes) } };
  }
  for (const scene of recording.scenes) yield { ...empty, scenes: [{ ...scene, bytes: new Uint8Array(scene.bytes) }] };
  yield { ...empty, state: 'done', outcome };
}
