import type { FastifyInstance, FastifyReply, FastifyRequest, HTTPMethods } from 'fastify';
import { z } from '../../vendor/zod.js';
import { FileTaskRunner } from '../editing/file-task-runner.js';
import { editingRoutes } from '../editing/routes.js';
import { loadPalette, parsePalette } from '../folder/palettes.js';
import { fileInside, listFolder } from '../folder/paths.js';
import { uploadLimitMessage } from '../runs/limits.js';
import type { Run } from '../runs/run.js';
import type { RunManager } from '../runs/run-manager.js';
import { HttpError } from '../shared/http-error.js';
import type { Catalogue } from '../shared/protocol.js';
import { byName, newRun, parse } from '../shared/requests.js';
import { FORM_OPTIONS } from '../shared/run-options.js';
import { MSGPACK, pack } from '../shared/wire.js';
import { isToken, tokenIn } from './access.js';
import { serveSocket } from './socket.js';

const MAX_OBSERVERS = 100;

const uploadSize = z.strictObject({ bytes: z.number() });
/** Without `content`, the name is that of a file in the served folder. */
const paletteFile = byName.extend({ content: z.instanceof(Uint8Array).optional() });

type Handler = (request: FastifyRequest) => unknown;

interface Access {
  readonly token: string;
  readonly uploadMegabytes: number;
}

/**
 * Adds the routes under `/api`. Tokens are checked before a body is read. The control token opens every route, and a
 * run's watch token opens only that run's socket.
 */
export function addApi(app: FastifyInstance, runs: RunManager, { token, uploadMegabytes }: Access): void {
  const { settings } = runs;
  const isController = ({ headers }: FastifyRequest): boolean => isToken(tokenIn(headers), token);
  const idIn = ({ params }: FastifyRequest): string => (params as { id?: string }).id ?? '';
  const runOf = (request: FastifyRequest): Run => {
    const run = runs.find(idIn(request));
    if (run === undefined) throw noSuchRun();
    return run;
  };
  const route = (method: HTTPMethods, url: string, handle: Handler): void =>
    void app.route({ method, url, handler: replyWith(handle) });

  app.addHook('onRequest', (request, _, done) => {
    const isSocket = request.routeOptions.url?.endsWith('/socket') === true;
    if (isController(request)) return done(isSocket && !runs.find(idIn(request)) ? noSuchRun() : undefined);
    const run = runs.all().find(({ record }) => isToken(tokenIn(request.headers), record.watchToken));
    if (run === undefined) return done(new HttpError(401, 'The token is missing or wrong'));
    if (!isSocket || run.record.id !== idIn(request)) {
      return done(new HttpError(403, 'This link can only watch its run'));
    }
    done(
      run.broadcaster.viewers.size >= MAX_OBSERVERS ? new HttpError(429, 'This run has too many observers') : undefined,
    );
  });

  route('GET', '/catalogue', async (): Promise<Catalogue> => {
    const { folder, builtIn } = settings;
    return { folder, builtIn: [...builtIn.keys()], options: FORM_OPTIONS, ...(await listFolder(folder)) };
  });
  route('POST', '/room', ({ body }) => {
    if (parse(uploadSize, body).bytes > 1e6 * uploadMegabytes) {
      throw new HttpError(413, uploadLimitMessage(uploadMegabytes));
    }
  });
  route('POST', '/palette', async ({ body }) => {
    const { name, content } = parse(paletteFile, body);
    return content ? parsePalette(content, name) : loadPalette(await fileInside(settings.folder, name), name);
  });

  const fileTasks = new FileTaskRunner(settings);
  route('POST', '/describe', async ({ body }) =>
    fileTasks.run(await runs.locateModel(parse(byName, body).name), { kind: 'description' }),
  );
  for (const [name, handle] of Object.entries(editingRoutes(settings.folder, fileTasks))) {
    route('POST', `/editor/${name}`, ({ body }) => handle(body));
  }

  route('GET', '/runs', () => runs.all().map(({ status }) => status));
  route('POST', '/runs', async ({ body }) => (await runs.create(parse(newRun, body))).entry);
  route('GET', '/runs/:id', (request) => runOf(request).entry);
  route('DELETE', '/runs/:id', (request) => runs.remove(runOf(request)));
  route('POST', '/runs/:id/cancel', (request) => runOf(request).stop('cancelled'));
  route('GET', '/runs/:id/recording', async (request) => {
    const recording = await runOf(request).recording();
    if (recording === undefined) throw new HttpError(404, 'This run has no recording');
    return recording;
  });
  // A browser does not say why a WebSocket was refused, so the page first asks the same URL with a plain GET.
  app.route({
    method: 'GET',
    url: '/runs/:id/socket',
    handler: replyWith(() => null),
    wsHandler: (socket, request) => serveSocket(socket, runOf(request), isController(request)),
  });
}

/** Sends the handler's result as msgpack. Bytes are taken to be packed already. */
function replyWith(handle: Handler): (request: FastifyRequest, reply: FastifyReply) => Promise<FastifyReply> {
  return async (request, reply) => {
    const result = (await handle(request)) ?? null;
    return reply.type(MSGPACK).send(result instanceof Uint8Array ? result : pack(result));
  };
}

function noSuchRun(): HttpError {
  return new HttpError(404, 'There is no such run');
}
