import { fork, type ChildProcess } from 'node:child_process';
import type { Outcome, Replication } from '../replication.js';

/**
 * A child process that runs the replications of one core. A replication that crashes it therefore takes down neither
 * the worker process nor any other job.
 */
export class JobProcess {
  private child: ChildProcess | undefined = undefined;
  /** Resolves, when the child has ended, with a description of how it ended. */
  private exit: Promise<string> = Promise.resolve('');
  /** Counts the calls of `stop`, so that `run` can tell a stop from a crash. */
  private kills = 0;

  /**
   * `program` must answer each replication that it is sent with an outcome. It starts at once, to be ready for the
   * first.
   */
  constructor(private readonly program: URL) {
    this.start();
  }

  /** Returns the outcome, or undefined if `stop` is called meanwhile. */
  async run(replication: Replication): Promise<Outcome | undefined> {
    const { kills } = this;
    // The process may have died for a reason other than this replication, so only a second crash counts as its failure.
    let answer = await this.ask(replication);
    if (typeof answer === 'string' && kills === this.kills) answer = await this.ask(replication);
    if (kills !== this.kills) return undefined;
    return typeof answer === 'string' ? { error: `Its process died: ${answer}` } : answer;
  }

  /** Kills the child, whatever it is doing. The next replication starts a new one. */
  async stop(): Promise<void> {
    this.kills++;
    this.child?.kill('SIGKILL');
    this.child = undefined;
    await this.exit;
  }

  /** Resolves with the outcome, or with a description of how the child has ended. */
  private ask(replication: Replication): Promise<Outcome | string> {
    const child = this.child ?? this.start();
    return new Promise((resolve) => {
      const { exit } = this;
      const onExit = (): void => void exit.then(resolve);
      child.once('exit', onExit).once('error', onExit);
      child.once('message', (outcome: Outcome) => {
        child.off('exit', onExit).off('error', onExit);
        resolve(outcome);
      });
      // A failure to send is ignored, since the child's exit then gives the reason.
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
