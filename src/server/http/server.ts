// The entry point of the server, which `warpdevs serve` starts.
//
// A request arrives in `http/`. `runs/` queues and stores the runs, and forks a process for each. In that process,
// `session/` drives the simulation and sends frames back, which `viewers/` turns into updates for the pages. `editing/`
// serves the editor, `folder/` keeps every path inside the served folder, and `shared/` is also bundled into the page.
import type { AddressInfo } from 'node:net';
import type { FastifyError } from 'fastify';
import { fastify, websocket } from '../../vendor/fastify.js';
import { uploadLimitMessage } from '../runs/limits.js';
import { RunManager, type RunManagerOptions } from '../runs/run-manager.js';
import { HttpError } from '../shared/http-error.js';
import { MSGPACK, SOCKET_PROTOCOL, unpack } from '../shared/wire.js';
import { checkHostAndOrigin } from './access.js';
import { addApi } from './api.js';
import { addPage, PAGE_HEADERS } from './page.js';

const MAX_SOCKET_MESSAGE_BYTES = 1 << 20;

export interface ServerOptions extends RunManagerOptions {
  readonly host: string;
  readonly port: number;
  /** The host names that requests may use, besides `localhost` and IP addresses. */
  readonly names: readonly string[];
  readonly token: string;
  readonly uploadMegabytes: number;
}

export interface Server {
  readonly port: number;
  /** Stops listening, ends the runs and saves their recordings. */
  close(): Promise<void>;
}

/** Loads the folder's stored runs, starts listening, and then starts the runs that were queued. */
export async function startServer(options: ServerOptions): Promise<Server> {
  const { host, port, names, uploadMegabytes } = options;
  const runs = new RunManager(options);
  await runs.load();
  const app = fastify({ bodyLimit: Math.ceil(1e6 * uploadMegabytes), forceCloseConnections: true });
  await app.register(websocket, {
    options: { maxPayload: MAX_SOCKET_MESSAGE_BYTES, handleProtocols: () => SOCKET_PROTOCOL },
    // A frozen page would never finish the closing handshake.
    preClose: (done) => {
      app.websocketServer.clients.forEach((socket) => socket.terminate());
      done();
    },
  });
  app.removeAllContentTypeParsers();
  app.addContentTypeParser(MSGPACK, { parseAs: 'buffer' }, (_, body, done) => {
    try {
      done(null, unpack(body as Buffer));
    } catch {
      done(new HttpError(400, 'The body is not msgpack'));
    }
  });
  app.addHook('onRequest', (request, reply, done) => {
    reply.headers(PAGE_HEADERS);
    checkHostAndOrigin(request.headers, names);
    done();
  });
  app.setErrorHandler(({ statusCode = 500, message }: FastifyError, _, reply) => {
    return reply
      .status(statusCode)
      .type('text/plain; charset=utf-8')
      .send(statusCode === 413 ? uploadLimitMessage(uploadMegabytes) : message);
  });
  addPage(app);
  await app.register(
    (api, _, done) => {
      addApi(api, runs, options);
      done();
    },
    { prefix: '/api' },
  );
  await app.listen({ host, port });
  runs.open();
  return {
    port: (app.server.address() as AddressInfo).port,
    close: async () => {
      await app.close();
      await runs.close();
    },
  };
}
