// Node queues what a pipe does not take at once, and tells of a failed write only when the event loop turns, which it
// does not during a run. So the command line writes to its standard output and error itself. A write waits for a slow
// reader. After a failed one, the stream counts as lost, and all further text for it is dropped.
import { fstatSync } from 'node:fs';
import { Socket } from 'node:net';
import { messageOf } from '../../core/errors.js';
import { setDescriptorWriter, writeAll } from '../../files/writing/blocking-write.js';
import { divertPrinting } from '../../files/writing/printing.js';
import { Interrupted, interruptibly } from '../interruption.js';

/** The errors of a write once a reader such as `head` has left: on a pipe, a socket, or a pipe of Windows. */
const CLOSED_CODES = ['EPIPE', 'ECONNRESET', 'ENOTCONN', 'EOF'];

/** Standard output or standard error, with writes that block and a record of whether the stream is lost. */
class StandardStream {
  /** `closed` if its reader has left, which is no failure of the command. */
  loss: 'closed' | 'failed' | undefined = undefined;
  /** Whether Ctrl-C has ended a wait for the reader. The command is then about to end. */
  private isGivenUp = false;
  private readonly writeToStream: (text: string | Uint8Array) => unknown;

  constructor(
    readonly name: string,
    private readonly stream: NodeJS.WriteStream & { fd: number },
  ) {
    this.writeToStream = stream.write.bind(stream);
    stream.on('error', (error) => this.lose(error));
    setDescriptorWriter(stream.fd, this.write);
  }

  readonly write = (text: string | Uint8Array): void => {
    if (this.loss !== undefined || this.isGivenUp) return;
    // Only Node's stream can write Unicode to a console of Windows.
    if (this.stream.isTTY || (!mayBlock && this.stream instanceof Socket)) return void this.writeToStream(text);
    try {
      writeAll(this.stream.fd, text, this.waitForReader);
    } catch (error) {
      this.lose(error);
    }
  };

  /** The bytes that Node's stream has yet to write. */
  get queuedBytes(): number {
    return this.loss === undefined ? this.stream.writableLength : 0;
  }

  async flush(): Promise<void> {
    if (this.queuedBytes === 0) return;
    const write = this.writeToStream as NodeJS.WriteStream['write'];
    await new Promise<void>((resolve) => write('', (error) => resolve(error ? this.lose(error) : undefined)));
  }

  /** A listener for Ctrl-C needs a turn of the event loop, which would not come before the reader moves. */
  private readonly waitForReader = (rest: Uint8Array): void => {
    if (process.listenerCount('SIGINT') === 0) return writeAll(this.stream.fd, rest);
    try {
      interruptibly(() => writeAll(this.stream.fd, rest));
    } catch (error) {
      if (!(error instanceof Interrupted)) throw error;
      this.isGivenUp = true;
      process.emit('SIGINT');
    }
  };

  private lose(error: unknown): void {
    if (this.loss !== undefined) return;
    this.loss = CLOSED_CODES.includes((error as NodeJS.ErrnoException).code ?? '') ? 'closed' : 'failed';
    // After 2>&1, standard output is lost along with standard error.
    if (this === standardError && isSameFile(1, 2)) standardOutput.loss ??= this.loss;
    if (this.loss === 'failed') standardError.write(`error: Cannot write to ${this.name}: ${messageOf(error)}\n`);
    for (const listener of listeners) listener();
  }
}

const listeners = new Set<() => void>();
let mayBlock = true;
let isStderrMuted = false;

export const standardOutput = new StandardStream('standard output', process.stdout);
export const standardError = new StandardStream('standard error', process.stderr);

/** Sends all that this thread prints through the two streams above. */
export function takeOverPrinting(): void {
  divertPrinting(([name, text]) => {
    if (name === 'stdout') standardOutput.write(text);
    else if (!isStderrMuted) standardError.write(text);
    return true;
  });
}

/** Drops what is printed to `process.stderr`, where --json sends a model's text. `standardError.write` still works. */
export function muteStderr(): void {
  isStderrMuted = true;
}

/** Lets text for a slow reader queue up in memory. This is for a process that must answer others in time. */
export function neverBlockOnPrinting(): void {
  mayBlock = false;
}

/** Prepares a command that serves until SIGTERM. It stops in the same way if it cannot write its log. */
export function printAsServer(): void {
  neverBlockOnPrinting();
  onStreamLost(() => standardOutput.loss === 'failed' && process.emit('SIGTERM'));
}

/** The listener is called in the middle of the write that fails. Returns what removes it. */
export function onStreamLost(listener: () => void): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

export function hasStreamFailed(): boolean {
  return standardOutput.loss === 'failed' || standardError.loss === 'failed';
}

function isSameFile(first: number, second: number): boolean {
  const [one, other] = [first, second].map((descriptor) => fstatSync(descriptor, { bigint: true }));
  return one.ino !== 0n && one.ino === other.ino && one.dev === other.dev;
}
