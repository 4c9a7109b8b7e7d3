import { fork, type ChildProcess } from 'node:child_process';
import { dirname } from 'node:path';
import { memoryAdvice, type Commission, type ProcessSettings } from './limits.js';
import type { Failure, Reply } from '../shared/protocol.js';
import { HttpError } from '../shared/http-error.js';
import type { Assignment, Frame, FromSession, Request, ToSession } from '../session/messages.js';

const MOST_OPEN_REQUESTS = 256;
const KEPT_CHARACTERS = 4000;

export interface Listener {
  frame?(frame: Frame, sequence: number): void;
  result?(result: unknown): void;
  /** Not after `end()`. */
  lost(failure: Failure): void;
}

/** The process of one run, as the server sees it. */
export class RunProcess {
  private readonly child: ChildProcess;
  private readonly waiting = new Map<number, (reply: Omit<Reply, 'type' | 'id'>) => void>();
  private nextId = 0;
  private isEnded = false;

  constructor(
    assignment: Assignment,
    { thread, memoryMegabytes, stallSeconds }: ProcessSettings,
    private readonly listener: Listener,
  ) {
    this.child = fork(new URL('./supervisor.js', import.meta.url), {
      cwd: dirname(assignment.path),
      env: { ...process.env, WARPDEVS_TOKEN: undefined },
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc', 'pipe'],
    });
    const said = { errors: '', lastWords: '' };
    this.child.stderr?.on('data', (data) => (said.errors = (said.errors + String(data)).slice(-KEPT_CHARACTERS)));
    this.child.stdio[4]?.on('data', (data) => (said.lastWords ||= String(data)));
    this.child.on('message', (message: FromSession) => this.receive(message));
    this.child.on('error', ({ message }) => this.lose({ message: `The run's process failed: ${message}` }));
    this.child.on('close', (status, signal) => {
      const isMemory = /out of memory|invalid (size|array length)|allocation failed/i.test(said.errors);
      const message = isMemory ? memoryAdvice(memoryMegabytes) : `The run's process ended with ${signal ?? status}`;
      this.lose({ message: said.lastWords || message });
    });
    this.send({ assignment, thread, memoryMegabytes, stallSeconds });
  }

  /** If the process is gone, its end says more than the error would. */
  send(message: ToSession | Commission): void {
    if (!this.isEnded) this.child.send(message, () => undefined);
  }

  async request(request: Request): Promise<unknown> {
    if (this.waiting.size >= MOST_OPEN_REQUESTS) throw new HttpError(429, 'The run is too busy to answer');
    const id = this.nextId++;
    const { answer, error } = await new Promise<Omit<Reply, 'type' | 'id'>>((resolve) => {
      this.waiting.set(id, resolve);
      this.send({ type: 'request', id, request });
    });
    if (error !== undefined) throw new HttpError(400, error);
    return answer;
  }

  end(): void {
    this.isEnded = true;
    this.child.kill('SIGKILL');
    for (const resolve of this.waiting.values()) resolve({ error: 'The run has ended' });
    this.waiting.clear();
  }

  private receive(message: FromSession): void {
    if (this.isEnded) return;
    if (message.type === 'frame') this.listener.frame?.(message.frame, message.sequence);
    else if (message.type === 'result') this.listener.result?.(message.result);
    else if (message.type === 'end') this.lose(message.failure);
    else {
      this.waiting.get(message.id)?.(message);
      this.waiting.delete(message.id);
    }
  }

  private lose(failure: Failure): void {
    if (this.isEnded) return;
    this.end();
    this.listener.lost(failure);
  }
}
