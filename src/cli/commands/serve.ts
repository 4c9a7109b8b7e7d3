import { realpathSync, statSync } from 'node:fs';
import { isIPv6 } from 'node:net';
import { hostname } from 'node:os';
import { messageOf, UsageError } from '../../core/errors.js';
import { readNatsOptions, type NatsOptions } from '../../nats/options.js';
import { newToken } from '../../server/http/access.js';
import { startServer, type Server } from '../../server/http/server.js';
import { BUILT_IN_NAMES, locateModel } from '../options/model.js';
import { splitClusterFlags, type ClusterFlags } from '../options/cluster-flags.js';
import { warn } from './run/finish.js';

const USUAL_PORT = 4780;
const LOOPBACK = /^(127\.[\d.]+|::1|localhost)$/;
const EVERY_ADDRESS = ['0.0.0.0', '::'];

export interface ServeFlags extends ClusterFlags {
  readonly port?: number;
  readonly host: string;
  readonly allowHost?: readonly string[];
  readonly runs: number;
  readonly memory: number;
  readonly stall: number;
  readonly upload: number;
}

/** Serves until Ctrl-C. */
export async function serveCommand(folder: string, flags: ServeFlags): Promise<void> {
  const { host, port, allowHost = [] } = flags;
  const [cluster] = splitClusterFlags(flags);
  if (cluster !== undefined) await tryCluster(cluster);
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory() !== true) {
    throw new UsageError(`There is no folder ${folder}`);
  }
  const token = process.env.WARPDEVS_TOKEN ?? newToken();
  if (!/^[\w-]{16,}$/.test(token)) throw new UsageError('WARPDEVS_TOKEN must be 16 or more letters, digits, - or _');
  const shownHost = EVERY_ADDRESS.includes(host) ? (allowHost.at(0) ?? hostname()) : host;
  const start = (onPort: number): Promise<Server> =>
    startServer({
      ...{ host, port: onPort, token, folder: realpathSync(folder), cluster },
      names: [shownHost, ...allowHost].map((name) => name.toLowerCase()),
      builtIn: new Map(BUILT_IN_NAMES.map((name) => [name, locateModel(name)])),
      thread: new URL('../entry-points/server-thread.js', import.meta.url).href,
      ...{ slots: flags.runs, memoryMegabytes: flags.memory, stallSeconds: flags.stall, uploadMegabytes: flags.upload },
      warn: (text) => warn([text]),
    });
  const server = await start(port ?? USUAL_PORT).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'EADDRINUSE' && port === undefined) return start(0);
    throw error.syscall === undefined ? error : new UsageError(`Cannot listen on ${host}: ${messageOf(error)}`);
  });
  if (!LOOPBACK.test(host)) {
    warn(['Other machines can reach this server, without encryption. Whoever has its token can run code here.']);
  }
  const stopped = new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
  const address = `http://${isIPv6(shownHost) ? `[${shownHost}]` : shownHost}:${server.port}/#token=${token}`;
  process.stdout.write(`The workbench is at ${address}\nKeep that address to yourself. Ctrl-C stops the server.\n`);
  await stopped;
  await server.close();
}

/** A wrong address is better told now than in the page. Workers may come later. */
async function tryCluster(options: NatsOptions): Promise<void> {
  const { Connection } = await import('../../nats/connection.js');
  await (await Connection.open(readNatsOptions(options), 'serve')).close();
}
