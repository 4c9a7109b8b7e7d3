// The client's own object store has the server push an object as fast as it can, which holds up all else on a slow line, and
// starts again after any fault. Here each chunk has a subject of its own in the bucket's stream, so that chunks can be
// written and read at the pace of the line, and again after a fault.
import { createHash, randomUUID } from 'node:crypto';
import { DiscardPolicy, jetstream } from '@nats-io/jetstream';
import { bestEffort, type Connection } from '../connection.js';
import { Pipeline } from './pipeline.js';
import { PermanentError, retry } from './retry.js';
import { managerOf, openStream, type OpenStream } from './streams.js';

/** One takes 1 s at 128 kbit/s. */
const MOST_CHUNK_BYTES = 16 << 10;
/** The server adds headers to a chunk that is read. */
const HEADER_BYTES = 512;
/** A replica may lack what has only just been written. */
const MOST_MISSES = 8;

/** All that it takes to read an object. */
export interface Manifest {
  readonly stream: string;
  /** A chunk's subject is this and its index. */
  readonly prefix: string;
  readonly bytes: number;
  readonly chunkBytes: number;
  readonly digest: string;
}

/** One object in JetStream's object store, for its writer. */
export class StoredObject {
  /** Of the latest object that was stored whole. */
  manifest: Manifest | undefined = undefined;
  private unfinished: Manifest | undefined = undefined;

  constructor(private readonly connection: Connection) {}

  /** If it fails, the object is the earlier one. */
  async put(bytes: Uint8Array, signal: AbortSignal): Promise<void> {
    const { connection } = this;
    const digest = digestOf(bytes);
    let upload: { stream: OpenStream; manifest: Manifest; missing: Set<number> } | undefined;
    await retry(connection, signal, async (onProgress, ended) => {
      const stream = await openBucket(connection);
      ended.throwIfAborted();
      const chunkBytes = Math.min(MOST_CHUNK_BYTES, connection.maxPayloadBytes - HEADER_BYTES);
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
    [this.manifest, this.unfinished] = [this.unfinished, undefined];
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

export async function readObject(
  connection: Connection,
  manifest: Manifest,
  signal: AbortSignal,
  onChunk?: () => void,
): Promise<Uint8Array> {
  const [bytes, missing] = [new Uint8Array(manifest.bytes), indexesOf(manifest)];
  const { streams, direct } = await managerOf(connection);
  let [attempts, misses] = [0, 0];
  await retry(connection, signal, async (onProgress, ended) => {
    // Only this tells a stream that is gone from one that is slow.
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

/** Takes each chunk that has been moved out of `missing`. */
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

/** The first is the bucket `warpdevs`, as any NATS client would create it. */
function openBucket(connection: Connection): Promise<OpenStream> {
  return openStream(connection, (suffix) => ({
    name: `OBJ_warpdevs${suffix}`,
    subjects: [`${chunksOf(suffix)}.>`, `$O.warpdevs.M${suffix}.>`],
    ...{ allow_direct: true, allow_rollup_hdrs: true, discard: DiscardPolicy.New },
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
