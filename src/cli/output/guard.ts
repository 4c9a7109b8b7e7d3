// Keeps a command from writing over its inputs, or from writing two outputs to one file. Every command that writes
// files calls `guardOutputs` before it does any work. Files are compared by device and inode, so links and other
// spellings of a name make no difference.
import { accessSync, constants, fstatSync, readdirSync, statSync, writeSync, type BigIntStats } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { attempt, explaining, UsageError } from '../../core/errors.js';
import { shownName } from '../../files/shown-name.js';
import { destinationOf, futureRealPath, type Destination } from '../../files/writing/destination.js';
import type { Input, Inputs } from './input-files.js';

export interface Output {
  /** The flag that asked for the output, such as `--out`. */
  readonly flag: string;
  /** An output without a path was not asked for, and is ignored. */
  readonly path: string | undefined;
  /** Makes the output a folder, which is created if need be, and recognizes the names of the files written there. */
  readonly holds?: (name: string) => boolean;
  /** Whether the command creates the folders that lead to this file. */
  readonly makesFolders?: boolean;
  /** A trace is written in place, so its folder need not be writable. */
  readonly isTrace?: boolean;
  /** Recognizes an input that this output is meant to bring up to date. */
  readonly updates?: (input: Input) => boolean;
}

type Wanted = Output & { readonly path: string };

/** One file that an output writes. */
interface Target {
  readonly output: Wanted;
  readonly name: string;
  /** The real path that the file has or will have. */
  readonly place: string;
  /** The device and inode. Only a plain file that exists has them. */
  readonly identity?: string;
  readonly isDescriptor?: boolean;
}

const IGNORES_CASE = ['win32', 'darwin'].includes(process.platform);
const STANDARD_STREAMS = { 'standard output': 1, 'standard error': 2 };

/** Refuses an output that cannot be written, or that is one of the inputs or another of the outputs. */
export async function guardOutputs(outputs: readonly Output[], inputs: Inputs): Promise<void> {
  const wanted = outputs.filter((output): output is Wanted => output.path !== undefined);
  const folders = foldersOf(wanted);
  const madeFolders = [...new Set(folders.values())];
  const targets = wanted.flatMap((output) =>
    namesOf(output).flatMap((name) => checking(output, name, () => targetOf(output, name, madeFolders)) ?? []),
  );
  refuseFolderClashes(targets, folders);
  refuseRedirectedFiles(targets);
  refuseSharedFiles(targets);
  const existing = targets.filter(({ identity }) => identity !== undefined);
  // Finding all that a model imports takes time, and a file that is not there yet is no input.
  if (existing.length === 0) return;
  const { listInputs } = await import('./input-files.js');
  const places = existing.map(({ place }) => place);
  refuseInputs(existing, await listInputs(inputs, places));
}

/** Finds the real paths of the folders that the outputs fill or create. */
function foldersOf(outputs: readonly Wanted[]): Map<Wanted, string> {
  const folders = new Map<Wanted, string>();
  for (const output of outputs) {
    const { path, holds, makesFolders } = output;
    if (holds === undefined && makesFolders !== true) continue;
    const place = checking(output, path, () => placeOfFolder(holds === undefined ? dirname(path) : path));
    folders.set(output, place);
  }
  return folders;
}

function namesOf(output: Wanted): string[] {
  const { path, holds } = output;
  if (holds === undefined) return [path];
  const names = statsOf(path) === undefined ? [] : checking(output, path, () => readdirSync(path));
  return names.filter((name) => holds(folded(name))).map((name) => path + sep + name);
}

/** A device is not a target, since any number of outputs may go to /dev/null or to a terminal. */
function targetOf(output: Wanted, name: string, madeFolders: readonly string[]): Target | undefined {
  if (statsOf(dirname(name)) === undefined) {
    const folder = futureRealPath(dirname(name));
    if (madeFolders.some((made) => isWithin(made, folder))) {
      return { output, name, place: join(folder, basename(name)) };
    }
  }
  const destination = destinationOf(name);
  const stats = checkAccess(destination, output);
  if (stats?.isCharacterDevice() === true) return undefined;
  const identity = identityOf(stats);
  if (destination.kind === 'descriptor') {
    return { output, name, identity, place: `/dev/fd/${destination.descriptor}`, isDescriptor: true };
  }
  return { output, name, identity, place: destination.kind === 'file' ? destination.path : futureRealPath(name) };
}

function checkAccess(destination: Destination, { isTrace = false }: Output): BigIntStats | undefined {
  if (destination.kind === 'descriptor') {
    const stats = fstatSync(destination.descriptor, { bigint: true });
    // This fails if it is open only for reading. A device may refuse even an empty write.
    if (stats.isFile() || stats.isFIFO()) writeSync(destination.descriptor, new Uint8Array(0));
    return stats;
  }
  const stats = statsOf(destination.path);
  if (stats?.isSocket() === true) throw new Error('it is a socket');
  const isInPlace = stats !== undefined && (isTrace || destination.kind === 'special');
  accessSync(isInPlace ? destination.path : dirname(destination.path), constants.W_OK);
  return stats;
}

function placeOfFolder(folder: string): string {
  if (folder === '') throw new Error('the name is empty');
  const place = futureRealPath(folder);
  let nearest = place;
  while (statsOf(nearest) === undefined && nearest !== dirname(nearest)) nearest = dirname(nearest);
  if (statsOf(nearest)?.isDirectory() !== true) throw new Error(`${shownName(nearest)} is not a folder`);
  if (nearest !== place) accessSync(nearest, constants.W_OK);
  return place;
}

function refuseFolderClashes(targets: readonly Target[], folders: ReadonlyMap<Wanted, string>): void {
  for (const [other, folder] of folders) {
    for (const target of targets.filter(({ output }) => output !== other)) {
      if (isWithin(folder, target.place)) refuse(target, `a folder for ${other.flag}`);
      if (folded(dirname(target.place)) === folded(folder) && other.holds?.(folded(basename(target.place))) === true) {
        refuse(target, `one of the files of ${other.flag}`);
      }
    }
  }
}

/** After `> a.csv`, replacing a.csv would lose the report. */
function refuseRedirectedFiles(targets: readonly Target[]): void {
  for (const [role, descriptor] of Object.entries(STANDARD_STREAMS)) {
    const redirected = identityOf(statsOf(descriptor));
    if (redirected === undefined) continue;
    const target = targets.find(({ identity, isDescriptor }) => identity === redirected && isDescriptor !== true);
    if (target !== undefined) refuse(target, role);
  }
}

function refuseSharedFiles(targets: readonly Target[]): void {
  const [byPlace, byIdentity] = [new Map<string, Target>(), new Map<string, Target>()];
  for (const target of targets) {
    const others = [byPlace.get(folded(target.place)), byIdentity.get(target.identity ?? '')];
    for (const other of others) {
      if (other !== undefined && !mayShare(target, other)) {
        refuse(target, `the output of ${other.output.flag}`, other.name);
      }
    }
    byPlace.set(folded(target.place), target);
    if (target.identity !== undefined) byIdentity.set(target.identity, target);
  }
}

function mayShare(one: Target, other: Target): boolean {
  // Writes through two descriptors of one file interleave, as after 2>&1, and lose nothing.
  if (one.isDescriptor === true && other.isDescriptor === true) return true;
  // Hard links in one folder are each replaced by a new file.
  return one.output === other.output && folded(one.place) !== folded(other.place);
}

function refuseInputs(targets: readonly Target[], inputs: readonly Input[]): void {
  const byIdentity = new Map(targets.map((target) => [target.identity, target]));
  for (const input of inputs) {
    const target = byIdentity.get(identityOf(statsOf(input.path)));
    if (target !== undefined && target.output.updates?.(input) !== true) {
      refuse(target, input.role, typeof input.path === 'string' ? input.path : undefined);
    }
  }
}

function refuse({ output, name }: Target, role: string, otherName = name): never {
  const spelling = resolve(otherName) === resolve(name) ? '' : ` (${shownName(otherName)})`;
  throw new UsageError(`${output.flag}: ${name} is in use already, as ${role}${spelling}. Choose another name`);
}

function checking<Result>({ isTrace }: Output, name: string, action: () => Result): Result {
  return explaining(`Cannot write ${isTrace === true ? 'the trace ' : ''}${name}`, action, UsageError);
}

function statsOf(file: string | number): BigIntStats | undefined {
  const options = { bigint: true } as const;
  return attempt(() => (typeof file === 'number' ? fstatSync(file, options) : statSync(file, options)));
}

function identityOf(stats: BigIntStats | undefined): string | undefined {
  return stats?.isFile() === true ? `${stats.dev}:${stats.ino}` : undefined;
}

/** Whether `path` is `folder`, or lies in it. */
function isWithin(path: string, folder: string): boolean {
  return folded(join(path, sep)).startsWith(folded(join(folder, sep)));
}

function folded(name: string): string {
  return IGNORES_CASE ? name.normalize().toLowerCase() : name;
}
