// Node passes a thread's output on only while that thread is idle, so a long run would show none, and lose it when stopped.
import { MessageChannel, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { divertPrinting, print, type Printed } from './printing.js';

/** On the main thread: prints what one other thread writes. */
export class ConsoleRelay {
  /** To be transferred to that thread. */
  readonly farEnd: MessagePort;
  private readonly port: MessagePort;

  constructor(isMuted: boolean) {
    ({ port1: this.port, port2: this.farEnd } = new MessageChannel());
    this.port.on('message', print).unref();
    if (isMuted) this.port.close();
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
  divertPrinting((printed) => {
    farEnd.postMessage(printed);
    return true;
  });
}
