import { UsageError } from '../core/errors.js';
import { findUnknownOption, isRecord } from '../core/names.js';
import { demand } from '../simulation/options/checks.js';

/**
 * How to reach a cluster, and how to treat its faults. The environment variables `NATS_…` fill in the credentials that
 * are left out.
 */
export interface NatsOptions {
  /**
   * The server, such as `nats://host:4222` or `tls://user:password@host`. Commas separate the servers of one NATS
   * cluster.
   */
  readonly url: string;
  /** The path of a `.creds` file, or of a file with the seed of an nkey. */
  readonly creds?: string;
  /** The path of a PEM file with the authority that signed the server's certificate. */
  readonly tlsCa?: string;
  /** The path of a PEM file with the client's certificate. It goes together with `tlsKey`. */
  readonly tlsCert?: string;
  /** The path of a PEM file with the client's private key. */
  readonly tlsKey?: string;
  /** The seconds of silence after which a worker process counts as lost. The default is 10. */
  readonly patience?: number;
  /**
   * The seconds between the checkpoints that a run goes back to after a fault. The default is 10, or more if taking a
   * checkpoint is slow.
   */
  readonly checkpointEvery?: number;
}

export const DEFAULT_PATIENCE_SECONDS = 10;
/** A run or a sweep that has no server, or no worker process, fails after this many timeouts. */
export const TIMEOUTS_TO_GIVE_UP = 6;

const FILE_NAMES = ['creds', 'tlsCa', 'tlsCert', 'tlsKey'] as const;

/** Checks the option `cluster`. No error message shows a text that the user gave, since it may hold a password. */
export function readNatsOptions(given: string | NatsOptions): NatsOptions {
  const options = typeof given === 'string' ? { url: given } : given;
  if (!isRecord(options) || typeof options.url !== 'string') {
    throw new UsageError('cluster must be a URL, or an object with a url');
  }
  const mistake = findUnknownOption(options, ['url', ...FILE_NAMES, 'patience', 'checkpointEvery']);
  if (mistake !== undefined) throw new UsageError(`cluster: ${mistake}`);
  const { patience = 1, checkpointEvery = 0 } = options;
  demand(
    typeof patience === 'number' && patience >= 1 && patience <= 86_400,
    'patience',
    '1 to 86400 seconds',
    patience,
  );
  demand(
    typeof checkpointEvery === 'number' && checkpointEvery >= 0,
    'The time between checkpoints',
    'a number of seconds',
    checkpointEvery,
  );
  for (const name of FILE_NAMES) {
    demand(['undefined', 'string'].includes(typeof options[name]), name, 'the path of a file', options[name]);
  }
  return options;
}

/** The heartbeat timeout, which users set in seconds as `patience`. */
export function timeoutMsOf({ patience = DEFAULT_PATIENCE_SECONDS }: NatsOptions): number {
  return 1000 * patience;
}
