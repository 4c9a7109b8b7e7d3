import { resolve } from 'node:path';
import type { Command } from 'commander';
import { UsageError } from '../../core/errors.js';
import type { NatsOptions } from '../../nats/options.js';
import { parseNumber } from './parsers.js';
import type { WorkerFlags } from '../commands/worker.js';

export interface ClusterFlags extends Omit<NatsOptions, 'url' | 'checkpointEvery'> {
  readonly cluster?: string;
}

export function addClusterFlags(command: Command): Command {
  return addAccessFlags(command.option('--cluster <url>', 'run on the worker processes of this NATS server')).option(
    '--patience <seconds>',
    'the silence after which a worker process counts as lost (default: 10)',
    parseNumber,
  );
}

/** Returns how to reach the cluster, if there is one, and the other flags. */
export function splitClusterFlags<Flags extends ClusterFlags>(
  flags: Flags,
): [NatsOptions | undefined, Omit<Flags, keyof ClusterFlags>] {
  const { cluster: url, creds, tlsCa, tlsCert, tlsKey, patience, ...others } = flags;
  // A run of the workbench has a folder of its own.
  const files = Object.entries({ creds, tlsCa, tlsCert, tlsKey }).map(
    ([name, path]) => [name, path && resolve(path)] as const,
  );
  if (url !== undefined) return [{ url, patience, ...Object.fromEntries(files) }, others];
  if ((creds ?? tlsCa ?? tlsCert ?? tlsKey ?? patience) === undefined) return [undefined, others];
  throw new UsageError('--creds, --tls-ca, --tls-cert, --tls-key and --patience need --cluster');
}

export function addWorkerCommand(program: Command): void {
  const command = program
    .command('worker')
    .description("offer this machine's cores to a cluster. Whoever can publish there can run code here")
    .requiredOption('--cluster <url>', 'a NATS server with JetStream, such as nats://host:4222')
    .option('--cores <number>', 'the threads to offer (default: one for each core)', parseNumber)
    .option('--name <text>', 'for messages (default: the host and the process)')
    .action(async (flags: WorkerFlags) => (await import('../commands/worker.js')).workerCommand(flags));
  addAccessFlags(command);
}

function addAccessFlags(command: Command): Command {
  return command
    .option('--creds <file>', 'for the cluster: a .creds file, or the seed of an nkey')
    .option('--tls-ca <file>', "for the cluster: who has signed the server's certificate")
    .option('--tls-cert <file>', 'for the cluster: a certificate of this end')
    .option('--tls-key <file>', 'and its key');
}
