import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { SCHEDULER_NAMES } from '../../core/schedulers/catalogue.js';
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
import { MSGPACK, pack } from '../shared/wire.js';
import { isToken, tokenIn } from './access.js';
import { serveSocket } from './socket.js';

const MAX_OBSERVERS = 100;

const announcement = z.strictObject({ bytes: z.number() });
/** Without content, it is a file of the folder. */
const paletteFile = byName.extend({ content: z.instanceof(Uint8Array).optional() });

interface Access {
  readonly token: string;
  readonly uploadMegabytes: number;
}

/** Tokens are checked before a body is read. Only the socket is open to a run's observers. */
export function addApi(app: FastifyInstance, runs: RunManager, { token, uploadMegabytes }: Access): void {
  const { settings } = runs;
  const isController = ({ headers }: FastifyRequest): boolean => isToken(tokenIn(headers), token);
  const idIn = ({ params }: FastifyRequest): string => (params as { id?: string }).id ?? '';
  const runOf = (request: FastifyRequest): Run => {
    const run = runs.find(idIn(request));
    if (run === undefined) throw noSuchRun();
    return run;
  };
  const answer =
    (handle: (request: FastifyRequest) => unknown) =>
    async (request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> => {
      const result = (await handle(request)) ?? null;
      return reply.type(MSGPACK).send(result instanceof Uint8Array ? result : pack(result));
    };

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

  app.get(
    '/catalogue',
    answer(async (): Promise<Catalogue> => {
      const { folder, builtIn } = settings;
      return { folder, builtIn: [...builtIn.keys()], schedulers: SCHEDULER_NAMES, ...(await listFolder(folder)) };
    }),
  );

  app.post(
    '/room',
    answer(({ body }) => {
      if (parse(announcement, body).bytes > 1e6 * uploadMegabytes) {
        throw new HttpError(413, uploadLimitMessage(uploadMegabytes));
      }
    }),
  );

  const fileTasks = new FileTaskRunner(settings);
  app.post(
    '/describe',
    answer(async ({ body }) =>
      fileTasks.run(await runs.locateModel(parse(byName, body).name), { kind: 'description' }),
    ),
  );
  for (const [name, handle] of Object.entries(editingRoutes(settings.folder, fileTasks))) {
    app.post(
      `/editor/${name}`,
      answer(({ body }) => handle(body)),
    );
  }

  app.post(
    '/palette',
    answer(async ({ body }) => {
      const { name, content } = parse(paletteFile, body);
      return content ? parsePalette(content, name) : loadPalette(await fileInside(settings.folder, name), name);
    }),
  );

  app.get(
    '/runs',
    answer(() => runs.all().map(({ status }) => status)),
  );
  app.post(
    '/runs',
    answer(async ({ body }) => (await runs.create(parse(newRun, body))).entry),
  );
  app.get(
    '/runs/:id',
    answer((request) => runOf(request).entry),
  );
  app.delete(
    '/runs/:id',
    answer((request) => runs.remove(runOf(request))),
  );
  app.post(
    '/runs/:id/cancel',
    answer((request) => runOf(request).stop('cancelled')),
  );
  app.get(
    '/runs/:id/recording',
    answer(async (request) => {
      const recording = await runOf(request).recording();
      if (recording === undefined) throw new HttpError(404, 'This run has no recording');
      return recording;
    }),
  );
  // A browser does not tell why a socket was refused, so the page may ask the same without upgrading.
  app.route({
    method: 'GET',
    url: '/runs/:id/socket',
    handler: answer(() => null),
    wsHandler: (socket, request) => serveSocket(socket, runOf(request), isController(request)),
  });
}

function noSuchRun(): HttpError {
  return new HttpError(404, 'There is no such run');
}
