import { resolve } from 'node:path';
import { UsageError } from '../../core/errors.js';
import type { NatsOptions } from '../../nats/options.js';
import { flag, type FlagValues } from './flags.js';

export const CREDENTIAL_FLAGS = {
  creds: flag.text('<file>', 'for the cluster: a .creds file, or the seed of an nkey'),
  tlsCa: flag.text('<file>', "for the cluster: who has signed the server's certificate"),
  tlsCert: flag.text('<file>', 'for the cluster: a certificate of this end'),
  tlsKey: flag.text('<file>', 'and its key'),
};

export const CLUSTER_FLAGS = {
  cluster: flag.text('<url>', 'run on the worker processes of this NATS server'),
  ...CREDENTIAL_FLAGS,
  patience: flag.number('<seconds>', 'the silence after which a worker process counts as lost (default: 10)'),
};

/** Returns how to reach the cluster, if the flags name one. */
export function clusterOf(flags: Partial<FlagValues<typeof CLUSTER_FLAGS>>): NatsOptions | undefined {
  const { cluster: url, creds, tlsCa, tlsCert, tlsKey, patience } = flags;
  // The paths are made absolute, since a run of the workbench has a working folder of its own.
  const files = Object.entries({ creds, tlsCa, tlsCert, tlsKey }).map(([name, path]) => [name, path && resolve(path)]);
  if (url !== undefined) return { url, patience, ...Object.fromEntries(files) } as NatsOptions;
  if ((creds ?? tlsCa ?? tlsCert ?? tlsKey ?? patience) === undefined) return undefined;
  throw new UsageError('--creds, --tls-ca, --tls-cert, --tls-key and --patience need --cluster');
}
