import type { WebSocket } from 'ws';
import { messageOf } from '../../core/errors.js';
import type { Run } from '../runs/run.js';
import { HttpError } from '../shared/http-error.js';
import { pageMessage, parse, type PageMessage, type Question } from '../shared/requests.js';
import { SerialQueue } from '../shared/serial-queue.js';
import { unpack } from '../shared/wire.js';
import { Viewer } from '../viewers/viewer.js';

const PING_MS = 30_000;
/** The WebSocket close code for invalid data. */
const UNREADABLE = 1007;
const MAX_OPEN_QUESTIONS = 64;

/** Handles the messages of one page until its socket closes. Only a controller may send commands. */
export function serveSocket(socket: WebSocket, run: Run, isController: boolean): void {
  const viewer = new Viewer(socket, isController);
  const observerQuestions = new SerialQueue();
  const reply = (id: number, answering: Promise<unknown>): void =>
    void answering.then(
      (answer) => viewer.send({ type: 'reply', id, answer }),
      (error: unknown) => viewer.send({ type: 'reply', id, error: messageOf(error) }),
    );
  // Answering takes time from the run, so an observer's questions go to it one at a time.
  const ask = async (question: Question): Promise<unknown> => {
    if (isController || question.verb === 'replay') return run.ask(question);
    if (observerQuestions.size >= MAX_OPEN_QUESTIONS) throw new HttpError(429, 'Too many questions at once');
    return observerQuestions.add(() => run.ask(question));
  };
  const handle = (message: PageMessage): void => {
    switch (message.type) {
      case 'drawn':
        return run.broadcaster.noteDrawn(viewer);
      case 'views':
        viewer.viewCount = message.count;
        viewer.isVisible = message.isVisible;
        viewer.setScenes(message.scenes);
        return run.broadcaster.updateSubscription();
      case 'ask':
        return reply(message.id, ask(message.question));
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
  socket.on('close', () => run.leave(viewer));
  closeWhenSilent(socket);
}

/** A peer that vanishes sends no close frame, so the socket is closed when a ping goes unanswered. */
function closeWhenSilent(socket: WebSocket): void {
  let isAlive = true;
  const pings = setInterval(() => {
    if (isAlive) socket.ping();
    else socket.terminate();
    isAlive = false;
  }, PING_MS).unref();
  socket.on('pong', () => (isAlive = true));
  socket.on('close', () => clearInterval(pings));
}
