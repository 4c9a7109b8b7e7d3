import type { Reply } from './protocol.js';

/** Matches the replies that come over a connection with the requests that wait for them. */
export class PendingRequests {
  private readonly waiting = new Map<number, { resolve(answer: unknown): void; reject(error: Error): void }>();
  private nextId = 0;

  get size(): number {
    return this.waiting.size;
  }

  /** Calls `send` with a fresh id, and gives the answer of the reply that has that id. */
  request(send: (id: number) => void): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const id = this.nextId++;
      send(id);
      this.waiting.set(id, { resolve, reject });
    });
  }

  receive({ id, answer, error }: Reply): void {
    const request = this.waiting.get(id);
    this.waiting.delete(id);
    if (error === undefined) request?.resolve(answer);
    else request?.reject(new Error(error));
  }

  rejectAll(message: string): void {
    for (const request of this.waiting.values()) request.reject(new Error(message));
    this.waiting.clear();
  }
}
