// Node passes a thread's output on only while that thread is idle, so a long run would show none, and lose it when stopped.
import { MessageChannel, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { divertPrinting, type Printed } from './printing.js';

/** On the main thread: prints what one other thread writes. */
export class ConsoleRelay {
  /** To be transferred to that thread. */
  readonly farEnd: MessagePort;
  private readonly port: MessagePort;

  constructor(private readonly print: (printed: Printed) => void) {
    ({ port1: this.port, port2: this.farEnd } = new MessageChannel());
    this.port.on('message', print).unref();
  }

  /** Prints what is still on its way. */
  flush(): void {
    for (let next = receiveMessageOnPort(this.port); next !== undefined; next = receiveMessageOnPort(this.port)) {
      this.print(next.message as Printed);
    }
  }
}

/** On the other thread. */
export function printThrough(farEnd: MessagePort): void {
  divertPrinting((printed) => {
    farEnd.postMessage(printed);
    return true;
  });
}
