import { closeSync, openSync, readSync } from 'node:fs';
import { messageOf, UsageError } from '../../core/errors.js';
import { encodingOf } from './source-text.js';

const CHUNK_BYTES = 1 << 16;
const LONGEST_LINE = 1 << 20;

export interface Line {
  /** The line, without white space at its ends. */
  readonly text: string;
  /** `file:line`, for messages. */
  readonly place: string;
}

/** Splits the bytes of a text, in UTF-8 or UTF-16 and with any line ends, into lines. It drops blank ones and # comments. */
export class LineSplitter {
  private decoder: InstanceType<typeof TextDecoder> | undefined = undefined;
  private head: Uint8Array = new Uint8Array(0);
  private rest = '';
  private endedInReturn = false;
  private count = 0;

  constructor(private readonly name: string) {}

  /** Takes the next bytes, and yields the lines that they complete. An empty array marks the end of the text. */
  *take(bytes: Uint8Array): Generator<Line> {
    const isLast = bytes.length === 0;
    if (this.decoder === undefined) {
      bytes = this.head = Buffer.concat([this.head, bytes]);
      if (bytes.length < 2 && !isLast) return;
      this.decoder = new TextDecoder(encodingOf(bytes));
    }
    const decoded = this.decoder.decode(bytes, { stream: !isLast });
    const lines = (this.rest + (this.endedInReturn ? decoded.replace(/^\n/, '') : decoded)).split(/\r\n?|\n/);
    if (decoded !== '') this.endedInReturn = decoded.endsWith('\r');
    this.rest = isLast ? '' : (lines.pop() as string);
    for (const line of lines) {
      const place = `${this.name}:${++this.count}`;
      const text = line.trim();
      if (text === '' || text.startsWith('#')) continue;
      if (/[\0\ufffd]/.test(text)) throw new UsageError(`${place}: this is not UTF-8 text; save the file as UTF-8`);
      yield { text, place };
    }
    if (this.rest.length > LONGEST_LINE) {
      throw new UsageError(`${this.name}:${this.count + 1}: the line is longer than ${LONGEST_LINE} characters`);
    }
  }
}

/** The lines of a file, which is read only as far as they are asked for. */
export function* readLines(path: string): Generator<Line> {
  const attempt = <Result>(action: () => Result): Result => {
    try {
      return action();
    } catch (cause) {
      throw new UsageError(`Cannot read ${path}: ${messageOf(cause)}`, { cause });
    }
  };
  const file = attempt(() => openSync(path, 'r'));
  try {
    const splitter = new LineSplitter(path);
    const chunk = new Uint8Array(CHUNK_BYTES);
    for (let length = -1; length !== 0;) {
      length = attempt(() => readSync(file, chunk));
      yield* splitter.take(chunk.subarray(0, length));
    }
  } finally {
    closeSync(file);
  }
}
