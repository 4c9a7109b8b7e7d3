import { fork, type ChildProcess } from 'node:child_process';
import { dirname } from 'node:path';
import type { Assignment, Frame, FromSession, SessionRequest, ToSession } from '../session/messages.js';
import { HttpError } from '../shared/http-error.js';
import { PendingRequests } from '../shared/pending-requests.js';
import type { Failure } from '../shared/protocol.js';
import { memoryLimitMessage, type ProcessSettings, type StartMessage } from './limits.js';

const MAX_OPEN_REQUESTS = 256;
/** This much of the end of standard error is kept, to tell whether the process ran out of memory. */
const KEPT_CHARACTERS = 4000;

/** Hears from a process: frames from a run, or one result from a file task. */
export interface ProcessListener {
  frame?(frame: Frame, sequence: number): void;
  result?(result: unknown): void;
  /** Called at most once, and never after `end()`. */
  failed(failure: Failure): void;
}

/** The server's handle on the child process of a run or of a file task. `supervisor.ts` is the other end. */
export class RunProcess {
  private readonly child: ChildProcess;
  private readonly pending = new PendingRequests();
  private isEnded = false;

  constructor(
    assignment: Assignment,
    { thread, memoryMegabytes, stallSeconds }: ProcessSettings,
    private readonly listener: ProcessListener,
  ) {
    this.child = fork(new URL('./supervisor.js', import.meta.url), {
      cwd: dirname(assignment.path),
      env: { ...process.env, WARPDEVS_TOKEN: undefined },
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc', 'pipe'],
    });
    const output = { errors: '', exitReason: '' };
    this.child.stderr?.on('data', (data) => (output.errors = (output.errors + String(data)).slice(-KEPT_CHARACTERS)));
    this.child.stdio[4]?.on('data', (data) => (output.exitReason ||= String(data)));
    this.child.on('message', (message: FromSession) => this.receive(message));
    this.child.on('error', ({ message }) => this.fail({ message: `The run's process failed: ${message}` }));
    this.child.on('close', (status, signal) => {
      const isMemory = /out of memory|invalid (size|array length)|allocation failed/i.test(output.errors);
      const message = isMemory
        ? memoryLimitMessage(memoryMegabytes)
        : `The run's process ended with ${signal ?? status}`;
      this.fail({ message: output.exitReason || message });
    });
    this.send({ assignment, thread, memoryMegabytes, stallSeconds });
  }

  /** An error in sending is ignored: it means that the process is gone, and its exit gives the better reason. */
  send(message: ToSession | StartMessage): void {
    if (!this.isEnded) this.child.send(message, () => undefined);
  }

  async request(request: SessionRequest): Promise<unknown> {
    if (this.pending.size >= MAX_OPEN_REQUESTS) throw new HttpError(429, 'The run is too busy to answer');
    return this.pending.request((id) => this.send({ ...request, id }));
  }

  end(): void {
    this.isEnded = true;
    this.child.kill('SIGKILL');
    this.pending.rejectAll('The run has ended');
  }

  private receive(message: FromSession): void {
    if (this.isEnded) return;
    if (message.type === 'frame') this.listener.frame?.(message.frame, message.sequence);
    else if (message.type === 'result') this.listener.result?.(message.result);
    else if (message.type === 'end') this.fail(message.failure);
    else this.pending.receive(message);
  }

  private fail(failure: Failure): void {
    if (this.isEnded) return;
    this.end();
    this.listener.failed(failure);
  }
}
