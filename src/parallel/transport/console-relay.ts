// Node passes a thread's output on only while that thread is idle, so a long run would show none, and lose it when stopped.
// Here each text is posted at once. A shared count of what is still unprinted makes the thread wait for a slow reader.
import { MessageChannel, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { divertPrinting, whenDrained, type Printed } from '../../files/writing/printing.js';

const MOST_UNPRINTED_BYTES = 1 << 20;
/** The rough size of a message besides its text. */
const BYTES_PER_MESSAGE = 256;

/** Prints, on the main thread, what one other thread writes. */
export class ConsoleRelay {
  /** The port that must be transferred to that thread, for `printThrough`. */
  readonly farEnd: MessagePort;
  private readonly port: MessagePort;
  private readonly unprinted = new Int32Array(new SharedArrayBuffer(4));
  /** What has been printed, but still waits in a stream of this thread. */
  private queuedBytes = 0;

  constructor(private readonly print: (printed: Printed) => void) {
    ({ port1: this.port, port2: this.farEnd } = new MessageChannel());
    this.port.postMessage(this.unprinted);
    this.port.on('message', (printed: Printed) => this.take(printed)).unref();
  }

  /** Prints what is still on its way. */
  flush(): void {
    for (let next = receiveMessageOnPort(this.port); next !== undefined; next = receiveMessageOnPort(this.port)) {
      this.take(next.message as Printed);
    }
  }

  close(): void {
    this.flush();
    this.port.close();
  }

  private take(printed: Printed): void {
    const isWaiting = this.queuedBytes > 0;
    this.queuedBytes += weightOf(printed);
    this.print(printed);
    if (isWaiting) return;
    const draining = whenDrained();
    if (draining === undefined) this.release();
    else void draining.then(() => this.release());
  }

  private release(): void {
    const before = Atomics.sub(this.unprinted, 0, this.queuedBytes);
    // Waking the thread for each line would cost more than printing it.
    const half = MOST_UNPRINTED_BYTES / 2;
    if (before > half && before - this.queuedBytes <= half) Atomics.notify(this.unprinted, 0);
    this.queuedBytes = 0;
  }
}

/** Sends all that this thread prints to a relay. Returns a function that ends that. */
export function printThrough(farEnd: MessagePort): () => void {
  const unprinted = receiveMessageOnPort(farEnd)?.message as Int32Array;
  return divertPrinting(([stream, text]) => {
    // Posting a view would copy all of its buffer.
    const printed: Printed = [stream, typeof text === 'string' ? text : new Uint8Array(text)];
    Atomics.add(unprinted, 0, weightOf(printed));
    farEnd.postMessage(printed);
    for (let bytes; (bytes = Atomics.load(unprinted, 0)) > MOST_UNPRINTED_BYTES;) Atomics.wait(unprinted, 0, bytes);
    return true;
  });
}

function weightOf([, text]: Printed): number {
  return Math.min(text.length, MOST_UNPRINTED_BYTES) + BYTES_PER_MESSAGE;
}
