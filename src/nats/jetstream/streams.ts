// Opens the JetStream streams, which all runs and sweeps share. On clustered servers a stream has three replicas, so
// that it survives the loss of any one server. While fewer than three servers are up, it is created with one replica,
// since a stream with two would need both of its servers. Such a stream is out of reach while its server is away, and
// cannot be moved. A spare stream is then used, whose name and subjects have a number as a suffix.
import { jetstreamManager, type JetStreamManager, type StreamConfig, type StreamInfo } from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import type { Connection } from '../connection.js';
import { isMissing, isUnavailable } from './retry.js';

/** After this time, the server itself removes what a submitter that died has left behind. */
export const LIFETIME_MS = 7 * 24 * 3600 * 1000;
const REPLICAS = 3;
const SUFFIXES = ['', '2', '3', '4'];

type Config = Partial<StreamConfig> & { readonly name: string };

export interface OpenStream {
  readonly name: string;
  /** Empty for the usual stream, and a number for a spare. */
  readonly suffix: string;
  /** The time of creation, which tells a stream from a later one with the same name. */
  readonly created: string;
}

/** Returns the JetStream management API, without a round trip to the server. */
export function managerOf({ client }: Connection): Promise<JetStreamManager> {
  return jetstreamManager(client, { checkAPI: false });
}

/**
 * Returns the usual stream, or else the first spare that can be written to. A stream that does not exist is created.
 */
export async function openStream(connection: Connection, configOf: (suffix: string) => Config): Promise<OpenStream> {
  const manager = await managerOf(connection);
  const isClustered = connection.client.info?.cluster !== undefined;
  let failure: unknown;
  for (const suffix of isClustered ? SUFFIXES : ['']) {
    // This throws while the servers as a whole have no leader, in which case a spare would not help.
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
    // Adding replicas fails if too few servers are up, or if the account's limits are too tight. The stream still
    // works.
    await streams.update(config.name, { num_replicas: REPLICAS }).catch(() => undefined);
    return found;
  }
  const create = (replicas: number): Promise<StreamInfo> => streams.add({ ...config, num_replicas: replicas });
  try {
    return await create(isClustered ? REPLICAS : 1);
  } catch (error) {
    if (isUnavailable(error)) throw error;
    // Either another submitter has just created the stream, or three replicas are not to be had.
    return streams.info(config.name).catch(() => create(1));
  }
}
