// The binary records that Time Warp workers exchange. The first word of each is its kind, which is one of these.
import type { IntList } from '../../../../../native-free/columns.js';
import type { MutableVirtualTime } from '../../../../core/kernel/virtual-time.js';
import type { RecordReader, RecordWriter } from '../../../transport/transport.js';
import type { Message } from './message.js';

const NUMBER_MESSAGE = 0;
const VALUE_MESSAGE = 1;
/** Many messages for one input. Their number comes first in the content. No later kind is a message. */
export const BUNDLE = 2;
/** A batch of anti-messages: the slots that the cancelled messages have at their sender. */
const ANTI_MESSAGES = 3;
/** A worker's report for an even or an odd round of GVT. */
export const EVEN_REPORT = 4;
export const ODD_REPORT = 5;
/** These enclose the messages of a step that has so many that they may arrive in pieces. */
export const BURST_START = 6;
export const BURST_END = 7;

// The offsets of the words of a message.
const STEP = 1;
const TIME = 2;
const SLOT = 4;
const SENDER = 5;
const ORDER = 6;
const INPUT = 7;
const CONTENT = 8;

// A report has these words after its time.
export const STATUS = 4;
export const WANTS_PAUSE = 5;

/** Starts a record with its kind and its timestamp. Returns its offset. */
export function writeStamp(writer: RecordWriter, kind: number, stamp: MutableVirtualTime, byteLength: number): number {
  const offset = writer.append(byteLength);
  writer.ints[offset] = kind;
  writer.ints[offset + STEP] = stamp.step;
  writer.doubles[(offset + TIME) >> 1] = stamp.time;
  return offset;
}

export function readStamp({ ints, doubles }: RecordReader, offset: number, into: MutableVirtualTime): void {
  into.time = doubles[(offset + TIME) >> 1];
  into.step = ints[offset + STEP];
}

export function writeMessage(writer: RecordWriter, message: Message): void {
  const { bytes } = message;
  const kind = bytes === undefined ? NUMBER_MESSAGE : message.count > 1 ? BUNDLE : VALUE_MESSAGE;
  const offset = writeStamp(writer, kind, message, 4 * CONTENT + (bytes === undefined ? 8 : bytes.length));
  const { ints } = writer;
  ints[offset + SLOT] = message.slot;
  ints[offset + SENDER] = message.sender;
  ints[offset + ORDER] = message.order;
  ints[offset + INPUT] = message.input;
  if (bytes === undefined) writer.doubles[(offset + CONTENT) >> 1] = message.number;
  else writer.bytes.set(bytes, 4 * (offset + CONTENT));
}

/** Returns the slot that the message has at its sender. */
export function readMessage(reader: RecordReader, offset: number, into: Message): number {
  const { ints } = reader;
  readStamp(reader, offset, into);
  into.sender = ints[offset + SENDER];
  into.order = ints[offset + ORDER];
  into.input = ints[offset + INPUT];
  if (ints[offset] === NUMBER_MESSAGE) into.number = reader.doubles[(offset + CONTENT) >> 1];
  else into.bytes = reader.bytes.slice(4 * (offset + CONTENT), 4 * offset + reader.byteLength);
  if (ints[offset] === BUNDLE) into.count = ints[offset + CONTENT];
  return ints[offset + SLOT];
}

export function writeMark(writer: RecordWriter, kind: typeof BURST_START | typeof BURST_END): void {
  const offset = writer.append(4);
  writer.ints[offset] = kind;
}

export function writeAntiMessages(writer: RecordWriter, { items, length }: IntList): void {
  const offset = writer.append(4 * (1 + length));
  writer.ints[offset] = ANTI_MESSAGES;
  for (let index = 0; index < length; index++) writer.ints[offset + 1 + index] = items[index];
}

export function readAntiMessages({ ints, byteLength }: RecordReader, offset: number): Int32Array {
  return ints.subarray(offset + 1, offset + (byteLength >> 2));
}
