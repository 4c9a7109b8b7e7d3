// A file is saved in the encoding that it had, so that only what was edited changes.
import { isUtf8 } from 'node:buffer';
import { encodingOf } from '../../files/reading/source-text.js';

/**
 * Decodes a file and drops its byte-order mark. Bytes that are not valid UTF-8 are read as Latin-1, as CD++'s files may
 * be.
 */
export function decodeText(bytes: Buffer): string {
  return isLatin1(bytes)
    ? bytes.toString('latin1').replace(/^ï»¿/, '')
    : new TextDecoder(encodingOf(bytes)).decode(bytes);
}

/** Encodes a text as the `earlier` content of its file was, with a byte-order mark if that had one. */
export function encodeLike(earlier: Buffer | undefined, text: string): Buffer {
  if (earlier === undefined) return Buffer.from(text);
  if (isLatin1(earlier)) return Buffer.from(text, /[\u0100-\uffff]/.test(text) ? 'utf8' : 'latin1');
  const encoding = encodingOf(earlier);
  const hasMark = new TextDecoder(encoding, { ignoreBOM: true }).decode(earlier.subarray(0, 4)).startsWith('\ufeff');
  const bytes = Buffer.from(hasMark ? `\ufeff${text}` : text, encoding === 'utf-8' ? 'utf8' : 'utf16le');
  return encoding === 'utf-16be' ? bytes.swap16() : bytes;
}

function isLatin1(bytes: Buffer): boolean {
  return encodingOf(bytes) === 'utf-8' && !isUtf8(bytes);
}
