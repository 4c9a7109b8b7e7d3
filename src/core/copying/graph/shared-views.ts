// A typed array is copied with its own items alone, since it may be a small window on a large pool. But if views within
// one value show the same bytes, a write to one must still reach the other, so their copies share a copy of the buffer.
import { createView, Shape, type Decomposition } from './decompose.js';

type SharedViewHead = [kind: number, buffer: number, byteOffset: number, byteLength: number];

/** Marks as shared the views that overlap another view, or whose buffer is itself in the graph. */
export function shareBuffers(decompositions: Decomposition[], indexes: Map<unknown, number>): void {
  const viewsByBuffer = new Map<ArrayBufferLike, ArrayBufferView[]>();
  for (const object of indexes.keys()) {
    if (!ArrayBuffer.isView(object)) continue;
    const views = viewsByBuffer.get(object.buffer) ?? [];
    if (views.push(object) === 1) viewsByBuffer.set(object.buffer, views);
  }
  for (const [buffer, views] of viewsByBuffer) {
    if (!indexes.has(buffer) && !doOverlap(views)) continue;
    const bufferIndex =
      indexes.get(buffer) ?? decompositions.push({ shape: Shape.buffer, head: new Uint8Array(buffer), parts: [] }) - 1;
    for (const view of views) {
      const index = indexes.get(view) as number;
      const [kind] = decompositions[index].head as [number];
      const head: SharedViewHead = [kind, bufferIndex, view.byteOffset, view.byteLength];
      decompositions[index] = { shape: Shape.sharedView, head, parts: [] };
    }
  }
}

/** Creates a view of the buffer among `objects` that its head refers to. */
export function createSharedView(head: unknown, objects: readonly object[]): object {
  const [kind, buffer, byteOffset, byteLength] = head as SharedViewHead;
  return createView(kind, objects[buffer] as ArrayBuffer, byteOffset, byteLength);
}

function doOverlap(views: ArrayBufferView[]): boolean {
  views.sort((one, other) => one.byteOffset - other.byteOffset);
  return views.some((view, at) => at > 0 && view.byteOffset < views[at - 1].byteOffset + views[at - 1].byteLength);
}
