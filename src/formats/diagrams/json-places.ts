// Where things are in the text of a document.
import { findNodeAtLocation, parseTree, type Node } from 'jsonc-parser';
import type { JsonPath } from './document.js';

/**
 * Gives a function from a path, or as much of it as exists, to an offset in the text. Its second argument is a position
 * within the string there, or asks for the key.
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
