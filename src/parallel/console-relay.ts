// Node passes a thread's output on only while that thread is idle, so a long run would show none, and lose it when stopped.
import { MessageChannel, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';

type Printed = ['stdout' | 'stderr', string | Uint8Array];

/** On the main thread: prints what one other thread writes. */
export class ConsoleRelay {
  /** To be transferred to that thread. */
  readonly farEnd: MessagePort;
  private readonly port: MessagePort;

  constructor() {
    ({ port1: this.port, port2: this.farEnd } = new MessageChannel());
    this.port.on('message', print).unref();
  }

  /** Prints what is still on its way. */
  flush(): void {
    for (let next = receiveMessageOnPort(this.port); next !== undefined; next = receiveMessageOnPort(this.port)) {
      print(next.message as Printed);
    }
  }
}

/** On the other thread. */
export function printThrough(farEnd: MessagePort): void {
  for (const stream of ['stdout', 'stderr'] as const) {
    process[stream].write = (text: string | Uint8Array, ...rest: unknown[]): boolean => {
      farEnd.postMessage([stream, text] satisfies Printed);
      const done = rest.at(-1);
      if (typeof done === 'function') queueMicrotask(done as () => void);
      return true;
    };
  }
}

function print([stream, text]: Printed): void {
  process[stream].write(text);
}
