import type { WebSocket } from 'ws';
import { messageOf } from '../../core/errors.js';
import type { Run } from '../runs/run.js';
import { HttpError } from '../shared/http-error.js';
import { pageMessage, parse, type PageMessage } from '../shared/requests.js';
import { unpack } from '../shared/wire.js';
import { Viewer } from '../viewers/viewer.js';

const PING_MS = 30_000;
const UNREADABLE = 1007;
const MAX_OPEN_QUESTIONS = 64;

/** Serves one page until its socket closes. */
export function serveSocket(socket: WebSocket, run: Run, isController: boolean): void {
  const viewer = new Viewer(socket, isController);
  const inTurn = isController ? <Answer>(ask: () => Promise<Answer>) => ask() : rationed();
  const reply = (id: number, answering: Promise<unknown>): void =>
    void answering.then(
      (answer) => viewer.send({ type: 'reply', id, answer }),
      (error: unknown) => viewer.send({ type: 'reply', id, error: messageOf(error) }),
    );
  const handle = (message: PageMessage): void => {
    switch (message.type) {
      case 'drawn':
        return run.broadcaster.noteDrawn(viewer);
      case 'views':
        viewer.viewCount = message.count;
        viewer.isVisible = message.isVisible;
        viewer.setScenes(message.scenes);
        return run.broadcaster.updateSubscription();
      case 'ask': {
        const ask = (): Promise<unknown> => run.ask(message.question);
        return reply(message.id, message.question.verb === 'replay' ? ask() : inTurn(ask));
      }
      case 'order':
        if (isController) return reply(message.id, run.execute(message.command));
        return reply(message.id, Promise.reject(new HttpError(403, 'This link can only watch')));
    }
  };
  const receive = (bytes: Buffer): void => {
    let data: { id?: unknown } | null = null;
    try {
      data = unpack(bytes) as { id?: unknown } | null;
      handle(parse(pageMessage, data));
    } catch (error) {
      if (typeof data?.id === 'number') viewer.send({ type: 'reply', id: data.id, error: messageOf(error) });
      else socket.close(UNREADABLE, 'Unreadable message');
    }
  };
  run.join(viewer);
  socket.on('message', receive);
  let isAlive = true;
  const pings = setInterval(() => {
    if (isAlive) socket.ping();
    else socket.terminate();
    isAlive = false;
  }, PING_MS).unref();
  socket.on('pong', () => (isAlive = true));
  socket.on('close', () => {
    clearInterval(pings);
    run.leave(viewer);
  });
}

/** The run itself answers questions, so an observer gets to ask one at a time. */
function rationed(): <Answer>(ask: () => Promise<Answer>) => Promise<Answer> {
  let turn: Promise<unknown> = Promise.resolve();
  let open = 0;
  return (ask) => {
    if (open >= MAX_OPEN_QUESTIONS) return Promise.reject(new HttpError(429, 'Too many questions at once'));
    open++;
    const answer = turn.then(ask);
    turn = answer.catch(() => undefined).finally(() => open--);
    return answer;
  };
}
