import { Objm, type ObjectStore } from '@nats-io/obj';
import { nanos } from '@nats-io/transport-node';
import { briefly, type Connection } from './connection.js';

const BUCKET = 'warpdevs';
/** The server itself removes what a job that has died leaves behind. */
export const LIFETIME_MS = 7 * 24 * 3600 * 1000;
const MOST_CHUNK_BYTES = 128 << 10;
/** An object's reader would wait for ever for chunks that a restart has lost. */
const LONGEST_STALL_MS = 10_000;

/** One object in JetStream's object store. */
export class Shelf {
  constructor(
    private readonly connection: Connection,
    private readonly name: string,
  ) {}

  /** If it fails, the object is the earlier one or this one. */
  async put(bytes: Uint8Array): Promise<void> {
    const chunk = Math.min(MOST_CHUNK_BYTES, this.connection.mostBytes);
    await (await this.open()).putBlob({ name: this.name, options: { max_chunk_size: chunk } }, bytes);
  }

  /** The client checks it against its digest. */
  async get(): Promise<Uint8Array> {
    const result = await (await this.open()).get(this.name);
    if (result === null) throw new Error('the object store no longer has it');
    result.error.catch(() => undefined);
    const reader = result.data.getReader();
    const chunks: Uint8Array[] = [];
    const stall = setTimeout(() => void reader.cancel().catch(() => undefined), LONGEST_STALL_MS);
    try {
      for (let next = await reader.read(); !next.done; next = await reader.read()) {
        chunks.push(next.value);
        stall.refresh();
      }
    } finally {
      clearTimeout(stall);
    }
    const bytes = Buffer.concat(chunks);
    if (bytes.length !== result.info.size) throw new Error('the object store gave only a part of it');
    return bytes;
  }

  async remove(): Promise<void> {
    if (this.connection.isUp) await briefly(this.open().then((store) => store.delete(this.name)));
  }

  /** Each time, since a server may have come back without its store. */
  private open(): Promise<ObjectStore> {
    return new Objm(this.connection.client).create(BUCKET, { ttl: nanos(LIFETIME_MS) });
  }
}
