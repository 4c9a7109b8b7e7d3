// Stores large objects, such as checkpoints and file bundles, in the stream of a JetStream object store bucket.
//
// The NATS client's own object store is not used. It has the server push an object as fast as it can, which holds up
// the heartbeats on a slow line, and it starts from the beginning after any fault. Here each chunk has a subject of its
// own. So chunks are written and read under a congestion window, and only the missing ones are repeated after a fault.
// A reader checks the whole object against the SHA-256 digest in its manifest.
import { createHash, randomUUID } from 'node:crypto';
import { DiscardPolicy, jetstream } from '@nats-io/jetstream';
import { bestEffort, type Connection } from '../connection.js';
import { Pipeline } from './pipeline.js';
import { PermanentError, retry } from './retry.js';
import { managerOf, openStream, type OpenStream } from './streams.js';

/** A chunk of this size takes one second at 128 kbit/s. */
const MOST_CHUNK_BYTES = 16 << 10;
/** Room for the headers that the server adds to a chunk when it is read. */
const HEADER_BYTES = 512;
/**
 * How often a chunk may be reported missing before the object counts as lost. A replica may lag behind a recent write.
 */
const MOST_MISSES = 8;

/** Everything that a reader needs in order to fetch an object. */
export interface Manifest {
  readonly stream: string;
  /** A chunk's subject is this prefix, a dot, and the chunk's index. Every upload has a new prefix. */
  readonly prefix: string;
  readonly bytes: number;
  readonly chunkBytes: number;
  readonly digest: string;
}

/** The writer's handle on one object, whose content can be replaced. */
export class StoredObject {
  /** The manifest of the latest content that was stored in full. */
  manifest: Manifest | undefined = undefined;
  private unfinished: Manifest | undefined = undefined;

  constructor(private readonly connection: Connection) {}

  /** Replaces the content. The earlier content is deleted only afterwards, so it is still there if this fails. */
  async put(bytes: Uint8Array, signal: AbortSignal): Promise<void> {
    const { connection } = this;
    const digest = digestOf(bytes);
    let upload: { stream: OpenStream; manifest: Manifest; missing: Set<number> } | undefined;
    await retry(connection, signal, async (onProgress, ended) => {
      const stream = await openBucket(connection);
      ended.throwIfAborted();
      const chunkBytes = Math.min(MOST_CHUNK_BYTES, connection.maxPayloadBytes - HEADER_BYTES);
      // The upload starts again if the stream has been replaced, or if its chunks have become too large for the server.
      if (upload?.stream.created !== stream.created || upload.manifest.chunkBytes > chunkBytes) {
        const prefix = `${chunksOf(stream.suffix)}.${randomUUID()}`;
        const manifest = { stream: stream.name, prefix, bytes: bytes.length, chunkBytes, digest };
        void this.purge(this.unfinished);
        this.unfinished = manifest;
        upload = { stream, manifest, missing: indexesOf(manifest) };
      }
      const { manifest, missing } = upload;
      const client = jetstream(connection.client);
      await transfer(manifest, missing, ended, async (subject, start) => {
        await client.publish(subject, bytes.subarray(start, start + manifest.chunkBytes));
        onProgress();
      });
    }).catch((error: unknown) => {
      void this.purge(this.unfinished);
      throw error;
    });
    void this.purge(this.manifest);
    this.manifest = this.unfinished;
    this.unfinished = undefined;
  }

  async remove(): Promise<void> {
    await Promise.all([this.purge(this.manifest), this.purge(this.unfinished)]);
  }

  private async purge(manifest: Manifest | undefined): Promise<void> {
    if (manifest === undefined || !this.connection.isUp) return;
    const { streams } = await managerOf(this.connection);
    await bestEffort(streams.purge(manifest.stream, { filter: `${manifest.prefix}.*` }));
  }
}

/** Fetches an object. `onChunk` is called for each chunk that arrives. */
export async function readObject(
  connection: Connection,
  manifest: Manifest,
  signal: AbortSignal,
  onChunk?: () => void,
): Promise<Uint8Array> {
  const bytes = new Uint8Array(manifest.bytes);
  const missing = indexesOf(manifest);
  const { streams, direct } = await managerOf(connection);
  let attempts = 0;
  let misses = 0;
  await retry(connection, signal, async (onProgress, ended) => {
    // A read from a stream that is gone just times out, like a slow one. Asking for the stream tells the two apart.
    if (attempts++ > 0) await streams.info(manifest.stream);
    await transfer(manifest, missing, ended, async (subject, start) => {
      const chunk = await direct.getMessage(manifest.stream, { last_by_subj: subject });
      ended.throwIfAborted();
      if (chunk === null) throw new (++misses > MOST_MISSES ? PermanentError : Error)('the object store has lost it');
      bytes.set(chunk.data, start);
      onProgress();
      onChunk?.();
    });
  });
  if (digestOf(bytes) !== manifest.digest) throw new Error('the object store has changed it');
  return bytes;
}

/** Calls `move` to write or read each chunk in `missing`, and removes the chunk from that set once it has succeeded. */
async function transfer(
  { prefix, chunkBytes }: Manifest,
  missing: Set<number>,
  signal: AbortSignal,
  move: (subject: string, start: number) => Promise<void>,
): Promise<void> {
  const pipeline = new Pipeline();
  const moves = [...missing].map((index) =>
    pipeline.run(chunkBytes, async () => {
      signal.throwIfAborted();
      await move(`${prefix}.${index}`, index * chunkBytes);
      missing.delete(index);
    }),
  );
  await Promise.all(moves);
}

/** Opens the stream of the bucket `warpdevs`, configured as any NATS client would create it, or a spare. */
function openBucket(connection: Connection): Promise<OpenStream> {
  return openStream(connection, (suffix) => ({
    name: `OBJ_warpdevs${suffix}`,
    subjects: [`${chunksOf(suffix)}.>`, `$O.warpdevs.M${suffix}.>`],
    allow_direct: true,
    allow_rollup_hdrs: true,
    discard: DiscardPolicy.New,
  }));
}

function chunksOf(suffix: string): string {
  return `$O.warpdevs.C${suffix}`;
}

function indexesOf({ bytes, chunkBytes }: Manifest): Set<number> {
  return new Set(Array(Math.ceil(bytes / chunkBytes)).keys());
}

function digestOf(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('base64');
}
