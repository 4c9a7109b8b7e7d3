import { closeSync, constants, fsyncSync, ftruncateSync, openSync, readSync, statSync, writeSync } from 'node:fs';
import { FileError, messageOf, UsageError } from '../../core/errors.js';
import { writeOutput } from './blocking-write.js';
import { destinationOf, type Destination } from './destination.js';

const BUFFER_CHARACTERS = 1 << 16;
const TAIL_BYTES = 256;

/** The end of a file at a checkpoint. Its last bytes show later whether it is still the same file. */
export interface Mark {
  readonly length: number;
  readonly tail: Uint8Array;
}

/** A buffered file that text streams into, and that can be truncated to a mark. It may also be a pipe or a device. */
export class TextFile {
  private descriptor: number | undefined = undefined;
  private kind: Destination['kind'] = 'file';
  private buffer = '';
  private length = 0;
  private tail: Uint8Array = new Uint8Array(0);

  constructor(private readonly path: string) {}

  /**
   * Opens the file at `mark`, or else empty. A resumed run overwrites no other file, since it could not write that part
   * again.
   */
  open(mark: Mark | undefined, isResumed: boolean): void {
    [this.buffer, this.length, this.tail] = ['', 0, new Uint8Array(0)];
    try {
      const destination = destinationOf(this.path);
      this.kind = destination.kind;
      if (destination.kind === 'descriptor') this.descriptor = destination.descriptor;
      else if (destination.kind === 'special') this.descriptor = openSync(destination.path, constants.O_WRONLY);
      else this.openPlainFile(mark, isResumed);
    } catch (cause) {
      this.release();
      throw new UsageError(
        `Cannot ${mark === undefined ? 'write' : 'carry on'} the trace ${this.path}: ${messageOf(cause)}`,
        { cause },
      );
    }
  }

  readonly write = (text: string): void => {
    if ((this.buffer += text).length >= BUFFER_CHARACTERS) this.flush();
  };

  flush(): void {
    if (this.buffer === '' || this.descriptor === undefined) return;
    const bytes = Buffer.from(this.buffer);
    this.buffer = '';
    try {
      if (this.kind !== 'file') writeOutput(this.descriptor, bytes);
      for (let at = 0; this.kind === 'file' && at < bytes.length;) {
        at += writeSync(this.descriptor, bytes, at, bytes.length - at, this.length + at);
      }
    } catch (cause) {
      this.release();
      throw new FileError(`Cannot write the trace ${this.path}: ${messageOf(cause)}`, { cause });
    }
    this.length += bytes.length;
    this.tail = new Uint8Array(Buffer.concat([this.tail, bytes.subarray(-TAIL_BYTES)]).subarray(-TAIL_BYTES));
  }

  /** Marks the present end. All the text before it is on the disk when this returns. */
  mark(): Mark {
    this.flush();
    if (this.descriptor === undefined) throw new FileError(`The trace ${this.path} has a gap`);
    if (this.kind === 'file') fsyncSync(this.descriptor);
    return { length: this.length, tail: this.tail };
  }

  close(): void {
    this.flush();
    this.release();
  }

  private openPlainFile(mark: Mark | undefined, isResumed: boolean): void {
    if (isResumed && mark === undefined && (statSync(this.path, { throwIfNoEntry: false })?.size ?? 0) > 0) {
      throw new Error(
        'it is there already, and the checkpoint was not taken with it and these models. Remove it, or give another name',
      );
    }
    this.descriptor = openSync(this.path, mark === undefined ? 'w' : 'r+');
    if (mark !== undefined) this.truncateTo(this.descriptor, mark);
  }

  private truncateTo(descriptor: number, { length, tail }: Mark): void {
    const found = Buffer.alloc(tail.length);
    if (readSync(descriptor, found, 0, tail.length, length - tail.length) < tail.length || !found.equals(tail)) {
      throw new Error('it is not the file that the checkpoint was taken with. Give another name to start a new trace');
    }
    ftruncateSync(descriptor, length);
    this.length = length;
    this.tail = tail;
  }

  private release(): void {
    if (this.descriptor !== undefined && this.kind !== 'descriptor') closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
