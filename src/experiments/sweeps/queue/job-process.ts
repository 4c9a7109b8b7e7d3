import { fork, type ChildProcess } from 'node:child_process';
import type { Outcome, Replication } from '../replication.js';

/**
 * One core's share of a sweep, in a process of its own. So a replication that brings down a whole process costs the cluster
 * no worker, and no other job its result.
 */
export class JobProcess {
  private child: ChildProcess | undefined = undefined;
  /** Tells how the child has ended. */
  private exit: Promise<string> = Promise.resolve('');
  private kills = 0;

  /** `program` answers each replication that it is sent with an outcome. It starts at once, to be ready for the first. */
  constructor(private readonly program: URL) {
    this.start();
  }

  /** Gives nothing if it is dropped meanwhile. */
  async run(replication: Replication): Promise<Outcome | undefined> {
    const { kills } = this;
    // A process may die of something else, so only a second death counts.
    let answer = await this.ask(replication);
    if (typeof answer === 'string' && kills === this.kills) answer = await this.ask(replication);
    if (kills !== this.kills) return undefined;
    return typeof answer === 'string' ? { error: `Its process died: ${answer}` } : answer;
  }

  /** Ends the process, whatever it is doing. Another replication would get a new one. */
  async stop(): Promise<void> {
    this.kills++;
    this.child?.kill('SIGKILL');
    this.child = undefined;
    await this.exit;
  }

  private ask(replication: Replication): Promise<Outcome | string> {
    const child = this.child ?? this.start();
    return new Promise((resolve) => {
      const onExit = (): void => void exit.then(resolve);
      const { exit } = this;
      child.once('exit', onExit).once('error', onExit);
      child.once('message', (outcome: Outcome) => {
        child.off('exit', onExit).off('error', onExit);
        resolve(outcome);
      });
      // If it cannot be sent, the child's death says why.
      if (child.connected) child.send(replication, () => undefined);
    });
  }

  private start(): ChildProcess {
    const child = fork(this.program, { serialization: 'advanced', stdio: ['ignore', 'inherit', 'inherit', 'ipc'] });
    this.exit = new Promise((resolve) => {
      const end = (how: string): void => {
        if (this.child === child) this.child = undefined;
        resolve(how);
      };
      child.on('exit', (status, signal) => end(signal ?? `exit status ${status}`));
      child.on('error', ({ message }) => end(message));
    });
    return (this.child = child);
  }
}
