// Paths with "/" between their parts, as diagrams have them. This file imports nothing, so it costs no start-up time,
// and also works in the browser.

export const ENDING = '.ddml.json';

export function isDiagramFile(path: string): boolean {
  return path.toLowerCase().endsWith(ENDING);
}

/** Resolves `file` as the document at `from` names it. */
export function resolveFile(from: string, file: string): string {
  const parts = /^([a-z]:)?\//i.test(file) ? [] : from.split('/').slice(0, -1);
  for (const [index, part] of file.split('/').entries()) {
    const last = parts.at(-1);
    if (part === '..' && last !== undefined && last !== '..') parts.length -= last === '' ? 0 : 1;
    else if (part !== '.' && (part !== '' || index === 0)) parts.push(part);
  }
  return parts.join('/');
}

/** The name by which the document at `from` refers to the file at `path`. */
export function relativeFile(from: string, path: string): string {
  const folder = from.split('/').slice(0, -1);
  const parts = path.split('/');
  let shared = 0;
  while (shared < folder.length && folder[shared] === parts[shared]) shared++;
  return [...folder.slice(shared).map(() => '..'), ...parts.slice(shared)].join('/');
}

/** A file's name without its folder and its ending. */
export function stemOf(path: string): string {
  return path.replace(/^.*\//s, '').replace(/(\.ddml)?\.\w+$/i, '');
}
