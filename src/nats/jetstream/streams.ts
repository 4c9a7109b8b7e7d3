// All jobs share their streams. On clustered servers a stream has three replicas, so that it outlives any one server. It has
// one only while fewer than three servers are there, since two would need both. Such a stream is out of reach while its
// server is away, and cannot be moved. Jobs then use a spare, whose name and subjects have a number as a suffix.
import { jetstreamManager, type JetStreamManager, type StreamConfig, type StreamInfo } from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import type { Connection } from '../connection.js';
import { isMissing, isUnavailable } from './retry.js';

/** The server itself removes what a job that has died leaves behind. */
export const LIFETIME_MS = 7 * 24 * 3600 * 1000;
const REPLICAS = 3;
const SUFFIXES = ['', '2', '3', '4'];

type Config = Partial<StreamConfig> & { readonly name: string };

export interface OpenStream {
  readonly name: string;
  readonly suffix: string;
  /** It tells a stream from one that was made in its place. */
  readonly created: string;
}

export function managerOf({ client }: Connection): Promise<JetStreamManager> {
  return jetstreamManager(client, { checkAPI: false });
}

/** The first that can be written to. It is created if it is not there. */
export async function openStream(connection: Connection, configOf: (suffix: string) => Config): Promise<OpenStream> {
  const manager = await managerOf(connection);
  const isClustered = connection.client.info?.cluster !== undefined;
  let failure: unknown;
  for (const suffix of isClustered ? SUFFIXES : ['']) {
    // While the servers as a whole have no leader, a spare would not help. This fails then.
    if (suffix !== '') await manager.getAccountInfo();
    try {
      const config = { ...configOf(suffix), max_age: nanos(LIFETIME_MS) };
      const { created, cluster } = await findOrCreate(manager, config, isClustered);
      if (!isClustered || cluster === undefined || cluster.leader) return { name: config.name, suffix, created };
      failure = new Error(`the stream ${config.name} has no leader`);
    } catch (error) {
      if (!isUnavailable(error)) throw error;
      failure = error;
    }
  }
  throw failure;
}

async function findOrCreate({ streams }: JetStreamManager, config: Config, isClustered: boolean): Promise<StreamInfo> {
  const found = await streams.info(config.name).catch((error: unknown) => {
    if (!isMissing(error)) throw error;
  });
  if (found !== undefined) {
    if (!isClustered || found.config.num_replicas >= REPLICAS) return found;
    // It is refused if too few servers are there, or if the account's limits are too tight.
    await streams.update(config.name, { num_replicas: REPLICAS }).catch(() => undefined);
    return found;
  }
  const create = (replicas: number): Promise<StreamInfo> => streams.add({ ...config, num_replicas: replicas });
  try {
    return await create(isClustered ? REPLICAS : 1);
  } catch (error) {
    if (isUnavailable(error)) throw error;
    // Another job may have been quicker.
    return streams.info(config.name).catch(() => create(1));
  }
}
