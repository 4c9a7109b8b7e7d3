import { realpathSync, statSync } from 'node:fs';
import { isIPv6 } from 'node:net';
import { hostname } from 'node:os';
import { messageOf, UsageError } from '../../core/errors.js';
import { readNatsOptions, type NatsOptions } from '../../nats/options.js';
import { newToken } from '../../server/http/access.js';
import { startServer, type Server } from '../../server/http/server.js';
import { stopSignal } from '../interruption.js';
import { CLUSTER_FLAGS, clusterOf } from '../options/cluster-flags.js';
import { defineCommand, flag, type FlagValues } from '../options/flags.js';
import { BUILT_IN_NAMES, locateModel } from '../options/model.js';
import { warn } from '../output/results.js';
import { printAsServer } from '../output/standard-streams.js';

const USUAL_PORT = 4780;
const LOOPBACK = /^(127\.[\d.]+|::1|localhost)$/;
const EVERY_ADDRESS = ['0.0.0.0', '::'];

const FLAGS = {
  port: flag.wholeNumber('<number>', '0 takes any free one (default: 4780, or any if that is taken)', 0, 65535),
  host: { ...flag.text('<address>', 'to listen on; whoever has the token can run code here'), default: '127.0.0.1' },
  allowHost: flag.list('<name>', 'a name that the server is reached by; may be repeated'),
  runs: { ...flag.wholeNumber('<number>', 'the runs that are live at once; others queue', 1, 200), default: 4 },
  memory: { ...flag.wholeNumber('<megabytes>', 'for each run', 128, 1e6), default: 2048 },
  stall: { ...flag.wholeNumber('<seconds>', 'end a run whose setup, or one step, takes longer', 1, 1e6), default: 120 },
  upload: { ...flag.wholeNumber('<megabytes>', 'the most that one submission may send', 1, 1000), default: 16 },
  ...CLUSTER_FLAGS,
};

export default defineCommand(
  ['[folder]', 'with the model files; the runs are kept in its .warpdevs', '.'],
  FLAGS,
  serve,
);

/** Serves until Ctrl-C or SIGTERM. */
async function serve(folder: string, flags: FlagValues<typeof FLAGS>): Promise<void> {
  const { host, port, allowHost = [] } = flags;
  printAsServer();
  const cluster = clusterOf(flags);
  if (cluster !== undefined) await tryCluster(cluster);
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory() !== true) {
    throw new UsageError(`There is no folder ${folder}`);
  }
  const token = process.env.WARPDEVS_TOKEN ?? newToken();
  if (!/^[\w-]{16,}$/.test(token)) throw new UsageError('WARPDEVS_TOKEN must be 16 or more letters, digits, - or _');
  const shownHost = EVERY_ADDRESS.includes(host) ? (allowHost.at(0) ?? hostname()) : host;
  const start = (onPort: number): Promise<Server> =>
    startServer({
      host,
      port: onPort,
      token,
      folder: realpathSync(folder),
      cluster,
      names: [shownHost, ...allowHost].map((name) => name.toLowerCase()),
      builtIn: new Map(BUILT_IN_NAMES.map((name) => [name, locateModel(name)])),
      thread: new URL('../entry-points/server-thread.js', import.meta.url).href,
      slots: flags.runs,
      memoryMegabytes: flags.memory,
      stallSeconds: flags.stall,
      uploadMegabytes: flags.upload,
      warn: (text) => warn([text]),
    });
  const server = await start(port ?? USUAL_PORT).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'EADDRINUSE' && port === undefined) return start(0);
    throw error.syscall === undefined ? error : new UsageError(`Cannot listen on ${host}: ${messageOf(error)}`);
  });
  if (!LOOPBACK.test(host)) {
    warn(['Other machines can reach this server, without encryption. Whoever has its token can run code here.']);
  }
  const stopped = stopSignal();
  const address = `http://${isIPv6(shownHost) ? `[${shownHost}]` : shownHost}:${server.port}/#token=${token}`;
  process.stdout.write(`The workbench is at ${address}\nKeep that address to yourself. Ctrl-C stops the server.\n`);
  await stopped;
  await server.close();
}

/** Reports a wrong address at once, and not only when a run starts. Worker processes may still join later. */
async function tryCluster(options: NatsOptions): Promise<void> {
  const { Connection } = await import('../../nats/connection.js');
  await (await Connection.open(readNatsOptions(options), 'serve')).close();
}
