// Finds where a value stands in the text of a JSON document, for error messages.
import { findNodeAtLocation, parseTree, type Node } from 'jsonc-parser';
import type { JsonPath } from './document.js';

/**
 * Returns a function that maps a path to an offset in the text. If the path does not exist, its longest existing prefix
 * is used. The second argument is an index into the string at that path, or `'key'` for the offset of the value's key.
 */
export function locatorOf(text: string): (path: JsonPath, within?: number | 'key') => number {
  let root: Node | undefined;
  return (path, within) => {
    root ??= parseTree(text) as Node;
    let node: Node | undefined;
    for (let length = path.length; node === undefined; length--) node = findNodeAtLocation(root, path.slice(0, length));
    if (within === 'key') return (node.parent ?? node).offset;
    if (within === undefined || node.type !== 'string') return node.offset;
    let offset = node.offset + 1;
    for (let count = 0; count < within; count++) offset += text[offset] !== '\\' ? 1 : text[offset + 1] === 'u' ? 6 : 2;
    return offset;
  };
}
