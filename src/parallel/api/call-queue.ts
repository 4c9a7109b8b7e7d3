import { AsyncLocalStorage } from 'node:async_hooks';

/** Serves asynchronous calls one after the other. */
export class CallQueue {
  private last: Promise<unknown> = Promise.resolve();
  private readonly loans = new AsyncLocalStorage<{ isOpen: boolean }>();

  enqueue<Result>(action: () => Promise<Result>): Promise<Result> {
    if (this.loans.getStore()?.isOpen === true) return action();
    const call = this.last.then(action);
    this.last = call.catch(() => undefined);
    return call;
  }

  /** For a user's function that the present turn waits for. Its own calls go first, or they would wait for ever. */
  async runAhead<Result>(borrower: () => Result): Promise<Result> {
    const loan = { isOpen: true };
    try {
      return await this.loans.run(loan, borrower);
    } finally {
      loan.isOpen = false;
    }
  }
}
