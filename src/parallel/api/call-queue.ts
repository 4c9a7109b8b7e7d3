import { AsyncLocalStorage } from 'node:async_hooks';

/** Serves asynchronous calls one after the other. */
export class CallQueue {
  private last: Promise<unknown> = Promise.resolve();
  private readonly priority = new AsyncLocalStorage<{ isOpen: boolean }>();

  enqueue<Result>(action: () => Promise<Result>): Promise<Result> {
    if (this.priority.getStore()?.isOpen === true) return action();
    const call = this.last.then(action);
    this.last = call.catch(() => undefined);
    return call;
  }

  /** Runs a user's function that the present call waits for. Its calls skip the queue, or they would never end. */
  async runAhead<Result>(userFunction: () => Result): Promise<Result> {
    const context = { isOpen: true };
    try {
      return await this.priority.run(context, userFunction);
    } finally {
      context.isOpen = false;
    }
  }
}
