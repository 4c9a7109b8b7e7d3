import { isAbsolute, relative } from 'node:path';

/** The path as messages show it: relative to the working folder, if the file is inside that. */
export function shownName(path: string): string {
  const near = relative('.', path);
  return near.startsWith('..') || isAbsolute(near) ? path : near;
}
