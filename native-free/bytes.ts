/** Below this length, creating two `DataView`s costs more than comparing four bytes at a time saves. */
const SHORT_LENGTH = 256;

/** Returns a view of the bytes of a buffer, a typed array or a `DataView`. The bytes are not copied. */
export function bytesOf(source: ArrayBufferView | ArrayBuffer): Uint8Array {
  if (!ArrayBuffer.isView(source)) return new Uint8Array(source);
  return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
}

/** Returns whether two arrays hold the same bytes. It allocates nothing for short arrays. */
export function areSameBytes(first: Uint8Array, second: Uint8Array): boolean {
  const { length } = first;
  if (length !== second.length) return false;
  let at = 0;
  if (length >= SHORT_LENGTH) {
    const firstWords = new DataView(first.buffer, first.byteOffset, length);
    const secondWords = new DataView(second.buffer, second.byteOffset, length);
    for (; at + 4 <= length; at += 4) if (firstWords.getInt32(at) !== secondWords.getInt32(at)) return false;
  }
  for (; at < length; at++) if (first[at] !== second[at]) return false;
  return true;
}
