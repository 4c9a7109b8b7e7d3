import { UsageError } from '../core/errors.js';
import { findUnknownOption, isRecord } from '../core/names.js';
import { demand } from '../simulation/options/types.js';

/** How to reach a cluster, and how to treat its faults. The variables `NATS_…` fill in what is left out. */
export interface NatsOptions {
  /** Such as `nats://host:4222` or `tls://user:password@host`. Commas separate the servers of one NATS cluster. */
  readonly url: string;
  /** A `.creds` file, or one with the seed of an nkey. */
  readonly creds?: string;
  /** Files in PEM. */
  readonly tlsCa?: string;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  /** The seconds of silence after which a worker process counts as lost. The default is 10. */
  readonly patience?: number;
  /** The seconds between the checkpoints that a run goes back to. The default is 10, or more if they are slow. */
  readonly checkpointEvery?: number;
}

export const DEFAULT_PATIENCE_SECONDS = 10;
/** Without a server, or without any worker, a job waits for this many times its patience. */
export const TIMEOUTS_TO_GIVE_UP = 6;

const FILE_NAMES = ['creds', 'tlsCa', 'tlsCert', 'tlsKey'] as const;

/** No message shows a text that was given, since it may hold a password. */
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

export function timeoutMsOf({ patience = DEFAULT_PATIENCE_SECONDS }: NatsOptions): number {
  return 1000 * patience;
}
