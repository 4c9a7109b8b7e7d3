// Works out what the name of an output stands for. Only a plain file may be replaced. Anything else is written to in
// place.
import { lstatSync, mkdirSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve, sep } from 'node:path';

export type Destination =
  /** A plain file, or the place for a new one. Its path is free of symbolic links. */
  | { readonly kind: 'file'; readonly path: string }
  /** A FIFO or a device. */
  | { readonly kind: 'special'; readonly path: string }
  /** An open descriptor, such as /dev/stdout. Opening it anew would empty a file that the shell is appending to. */
  | { readonly kind: 'descriptor'; readonly descriptor: number };

/** The length of a chain of links that counts as a loop, as on Linux. */
const MOST_LINKS = 40;
const LOOP = 'its symbolic links form a loop';
const OWN_DESCRIPTORS = new RegExp(`^/(dev|proc/${process.pid}(/task/\\d+)?)/fd$`);
const WINDOWS_DEVICE = /^(\\\\\.\\.*|nul|con)$/i;

/** Follows symbolic links, also one whose target is not there yet. It throws if nothing could be written there. */
export function destinationOf(name: string): Destination {
  if (name === '') throw new Error('the name is empty');
  if (process.platform === 'win32' && WINDOWS_DEVICE.test(name)) return { kind: 'special', path: name };
  for (let [path, links] = [name, 0]; links <= MOST_LINKS; links++) {
    const [folder, last] = [realFolder(dirname(path)), basename(path)];
    if (OWN_DESCRIPTORS.test(folder) && /^\d+$/.test(last)) return { kind: 'descriptor', descriptor: Number(last) };
    const real = join(folder, last);
    const stats = lstatSync(real, { throwIfNoEntry: false });
    if (stats?.isDirectory() === true) throw new Error('it is a folder');
    if (path.endsWith('/') || path.endsWith(sep)) throw new Error('it is the name of a folder');
    if (stats?.isSymbolicLink() !== true) {
      // The link to another process's pipe names no path, and only the system can follow it.
      const isFile = (stats ?? statSync(name, { throwIfNoEntry: false }))?.isFile() ?? true;
      return isFile ? { kind: 'file', path: real } : { kind: 'special', path: name };
    }
    path = targetOf(real);
  }
  throw new Error(LOOP);
}

/** Makes a folder and those above it. If it is a link to a folder that is not there yet, it makes that one. */
export function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch {
    mkdirSync(path === '' ? path : futureRealPath(path), { recursive: true });
  }
}

/** The real path that something will have once it and its folders are made. */
export function futureRealPath(path: string, links = 0): string {
  if (links > MOST_LINKS) throw new Error(LOOP);
  try {
    return realpathSync.native(path);
  } catch (error) {
    if (path === dirname(path)) return resolve(path);
    const place = join(futureRealPath(dirname(path), links), basename(path));
    if (!['ENOENT', 'ELOOP'].includes((error as NodeJS.ErrnoException).code ?? '')) return place;
    const isLink = lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink() === true;
    return isLink ? futureRealPath(targetOf(place), links + 1) : place;
  }
}

function targetOf(link: string): string {
  const target = readlinkSync(link);
  // `join` would drop a ".." together with the part before it, which may be a link.
  return isAbsolute(target) ? target : dirname(link) + sep + target;
}

function realFolder(folder: string): string {
  try {
    if (statSync(folder).isDirectory()) return realpathSync.native(folder);
  } catch (error) {
    if (!['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
  }
  throw new Error(`there is no folder ${folder}`);
}
