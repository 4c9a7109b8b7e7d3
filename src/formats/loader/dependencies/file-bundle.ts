// Carries the files of a job to another machine. There they keep their whole paths, and the symbolic links on those
// paths, under a temporary folder, so that every import finds the same file as on the sending machine.
import {
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Params } from '../../../core/modelling/port-list.js';
import { OWN_FILES } from '../../../files/own-files.js';
import { followLinks } from '../../../files/reading/real-paths.js';
import type { IncomingFiles, OutgoingFiles, PackedFiles } from '../../../parallel/file-loader.js';
import { findFile, isCdppModel } from '../../cdpp/files.js';
import { mapPlugInFiles } from '../plug-ins.js';
import { filesOfPackage, withDependencies } from './dependencies.js';

const MOST_BYTES = 200e6;
/** A name with this prefix is a file of warpdevs itself. Every machine has it, so it is not sent. */
const OWN_PREFIX = 'warpdevs/';
const SENT_PREFIX = 'sent/';

type PackedFile = PackedFiles[number];

/** Collects files on the machine that has them. Each is read once, so an edit during the run changes nothing. */
export class FileBundle implements OutgoingFiles {
  readonly files: PackedFile[] = [];
  private readonly wanted = new Set<string>();
  private readonly followed = new Set<string>();
  /** The real files and the links that are in `files`. */
  private readonly packed = new Set<string>();

  /** Returns the name of a file within the bundle. The next call of `pack` adds the file. */
  nameOf(path: string): string {
    if (path.startsWith(OWN_FILES)) return OWN_PREFIX + path.slice(OWN_FILES.length).replaceAll(sep, '/');
    if (!this.followed.has(path)) this.wanted.add(path);
    return sentName(path);
  }

  /** Returns the options with each file replaced by its name within the bundle. */
  withNames<Options extends object>(options: Options): Options {
    return mapPlugInFiles(options, (path) => this.nameOf(path));
  }

  /** Returns the names within the bundle for those parameters of a `.ma` model that are files. */
  namesOfParams(model: string, params: Params): Record<string, string> {
    const names = isCdppModel(model) ? ['events', 'classes'].filter((name) => typeof params[name] === 'string') : [];
    const pathOf = (given: string): string => findFile(given) ?? resolve(given);
    return Object.fromEntries(names.map((name) => [name, this.nameOf(pathOf(params[name] as string))]));
  }

  /** Reads the files that have been named since the last call, and all that they depend on. */
  async pack(): Promise<void> {
    const wanted = [...this.wanted];
    this.wanted.clear();
    for (const path of await withDependencies(wanted, MOST_BYTES, filesOfPackage, realpathSync)) {
      const { real, links } = followLinks(path);
      this.add(real, () => new Uint8Array(readFileSync(real)));
      for (const [from, to] of links) this.add(from, () => sentName(to));
      this.followed.add(path);
    }
  }

  private add(path: string, read: () => PackedFile[1]): void {
    if (!this.packed.has(path)) this.files.push([sentName(path), read()]);
    this.packed.add(path);
  }
}

/** The files of a bundle in a temporary folder of the receiving machine. */
export class UnpackedBundle implements IncomingFiles {
  private readonly folder = realpathSync(mkdtempSync(join(tmpdir(), 'warpdevs-job-')));

  store(files: PackedFiles): void {
    for (const [name] of files) mkdirSync(dirname(this.placeOf(name)), { recursive: true });
    for (const [name, content] of files) {
      if (typeof content !== 'string') writeFileSync(this.placeOf(name), content);
      else link(this.placeOf(name), this.placeOf(content));
    }
  }

  pathOf(name: string): string {
    return name.startsWith(OWN_PREFIX) ? within(OWN_FILES, name.slice(OWN_PREFIX.length)) : this.placeOf(name);
  }

  withPaths<Options extends object>(options: Options): Options {
    return mapPlugInFiles(options, (name) => this.pathOf(name));
  }

  pathsOfParams(names: Readonly<Record<string, string>>): Record<string, string> {
    return Object.fromEntries(Object.entries(names).map(([param, name]) => [param, this.pathOf(name)]));
  }

  /** Rewrites the paths in a message to those that the files have on the sending machine. */
  restorePaths(text: string): string {
    return text.replaceAll(pathToFileURL(this.folder).href, 'file://').replaceAll(this.folder, '');
  }

  empty(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  private placeOf(name: string): string {
    return within(this.folder, name.slice(SENT_PREFIX.length));
  }
}

/** Only Windows uses the type of a link. There a junction needs no privilege. */
function link(from: string, to: string): void {
  const isFile = statSync(to, { throwIfNoEntry: false })?.isFile() === true;
  if (!isFile) mkdirSync(to, { recursive: true });
  symlinkSync(to, from, isFile ? 'file' : 'junction');
}

function sentName(path: string): string {
  return SENT_PREFIX + path.replaceAll(sep, '/').replace(/^\/+|(?<=^[a-z]):/gi, '');
}

function within(folder: string, name: string): string {
  const path = join(folder, name);
  if (!join(path, sep).startsWith(join(folder, sep))) {
    throw new Error(`The name ${JSON.stringify(name)} leads out of its folder`);
  }
  return path;
}
