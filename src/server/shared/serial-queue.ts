/** Runs asynchronous jobs one after another. A job that fails does not hold up those behind it. */
export class SerialQueue {
  /** The number of jobs that are running or waiting. */
  size = 0;
  private tail: Promise<unknown> = Promise.resolve();

  add<Result>(job: () => Promise<Result>): Promise<Result> {
    this.size++;
    const result = this.tail.then(job);
    this.tail = result.catch(() => undefined).finally(() => this.size--);
    return result;
  }

  /** Resolves when the jobs that were added so far have ended. */
  async drain(): Promise<void> {
    await this.tail;
  }
}
