import { randomBytes } from 'node:crypto';
import { lstat, mkdir, open, readdir, readFile, realpath, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { FileError, messageOf, show } from '../../core/errors.js';
import { isHeldOpen, PARTIAL, waitsForRename } from '../../files/writing/atomic-write.js';
import { destinationOf } from '../../files/writing/destination.js';
import { z } from '../../vendor/zod.js';
import { fileInside, isInside, partsOf } from '../folder/paths.js';
import { HttpError } from '../shared/http-error.js';
import { RUN_STATES, type RunEntry } from '../shared/protocol.js';
import { runSpec, type NewRun } from '../shared/requests.js';
import { pack, RECORDING_ENDING } from '../shared/wire.js';
import { clock, failure, outcome, readStored } from './stored-format.js';

const RUNS = ['.warpdevs', 'runs'];
const RECORD = 'run.msgpack';
const RECORDING = `recording${RECORDING_ENDING}`;
const UPLOAD = 'files';
const RUN_ID = /^[0-9a-f]{12}$/;
const HEADER = { format: 'warpdevs run', version: 1 };

/** What `run.msgpack` holds. Its keys are stored, and so must not be renamed. */
export type RunRecord = RunEntry;

const schema: z.ZodType<RunRecord> = z.object({
  id: z.string().regex(RUN_ID),
  spec: runSpec,
  createdAt: z.number(),
  watchToken: z.string().min(16),
  state: z.enum(RUN_STATES),
  clock,
  failure: failure.optional(),
  outcome: outcome.optional(),
  printed: z.string(),
  isUploaded: z.boolean(),
});

/** Keeps the runs on disk, each in a folder under `.warpdevs/runs`. It writes nowhere else. */
export class RunStore {
  /** The served folder must be given as a real path. */
  constructor(private readonly folder: string) {}

  static newId(): string {
    return randomBytes(6).toString('hex');
  }

  /** Returns the records, oldest first. One that cannot be read causes a warning, and is left as it is. */
  async load(warn: (text: string) => void): Promise<RunRecord[]> {
    const records: RunRecord[] = [];
    for (const id of await readdir(join(this.folder, ...RUNS)).catch(() => [])) {
      if (!RUN_ID.test(id)) continue;
      try {
        const path = await this.locate(id, RECORD);
        records.push({ ...readStored(await readFile(path), path, { ...HEADER, schema }), id });
      } catch (error) {
        warn(`The run ${id} is not listed: ${messageOf(error)}`);
      }
    }
    return records.sort((one, other) => one.createdAt - other.createdAt);
  }

  async saveUpload(id: string, files: NonNullable<NewRun['files']>): Promise<void> {
    const paths = files.map(([path]) => partsOf(path));
    const folder = await this.makeFolder(id, UPLOAD);
    for (const [index, [name, content]] of files.entries()) {
      const path = join(folder, ...paths[index]);
      try {
        await mkdir(dirname(path), { recursive: true });
        await writeFile(path, content, { flag: 'wx' });
      } catch (error) {
        throw new HttpError(400, `Cannot keep the file ${show(name)}: ${(error as NodeJS.ErrnoException).code}`);
      }
    }
  }

  locateUpload(id: string, path: string): Promise<string> {
    return this.locate(id, `${UPLOAD}/${partsOf(path).join('/')}`);
  }

  async saveRecord(record: RunRecord): Promise<void> {
    await this.save(join(await this.makeFolder(record.id), RECORD), pack({ ...HEADER, ...record }));
  }

  /** Without content, it deletes the recording. */
  async saveRecording(id: string, content: Uint8Array | undefined): Promise<void> {
    const path = join(await this.makeFolder(id), RECORDING);
    await (content === undefined ? rm(path, { force: true }) : this.save(path, content));
  }

  async loadRecording(id: string): Promise<Uint8Array | undefined> {
    const path = await this.locate(id, RECORDING).catch(() => undefined);
    return path === undefined ? undefined : readFile(path);
  }

  async remove(id: string): Promise<void> {
    await rm(join(await this.makeFolder(), id), { recursive: true, force: true });
  }

  /**
   * A symbolic link is followed only if it stays among the runs, since a link that came with the folder could lead to a
   * model.
   */
  private async save(path: string, content: Uint8Array): Promise<void> {
    try {
      const destination = destinationOf(path);
      if (destination.kind !== 'file') throw new Error('it is not a plain file');
      if (!isInside(await this.makeFolder(), destination.path)) throw new Error('it is a link that leads elsewhere');
      await writeAtomicallyAsync(destination.path, content);
    } catch (cause) {
      throw new FileError(`Cannot write ${path}: ${messageOf(cause)}`, { cause });
    }
  }

  private locate(id: string, name: string): Promise<string> {
    return fileInside(this.folder, [...RUNS, id, name].join('/'));
  }

  /** Creates one level at a time and checks each, so that nothing is created beyond a symbolic link. */
  private async makeFolder(...names: string[]): Promise<string> {
    let path = this.folder;
    for (const name of [...RUNS, ...names]) {
      path = join(path, name);
      await mkdir(path, { mode: 0o700 }).catch((error: NodeJS.ErrnoException) => {
        if (error.code !== 'EEXIST') throw new FileError(`Cannot keep runs in ${path}: ${error.code}`);
      });
      if (!(await lstat(path)).isDirectory()) {
        throw new FileError(`Cannot keep runs in ${path}: it is a link or a file`);
      }
    }
    return realpath(path);
  }
}

/** Does what `writeAtomically` does, without blocking the server. */
async function writeAtomicallyAsync(path: string, content: Uint8Array): Promise<void> {
  const partial = `${path}.${randomBytes(4).toString('hex')}${PARTIAL}`;
  try {
    const file = await open(partial, 'wx');
    try {
      await file.writeFile(content);
      await file.sync();
    } finally {
      await file.close();
    }
    await renameWithRetries(partial, path);
  } catch (error) {
    await rm(partial, { force: true });
    throw error;
  }
}

async function renameWithRetries(from: string, to: string): Promise<void> {
  for (const waitMs of waitsForRename()) {
    try {
      return await rename(from, to);
    } catch (error) {
      if (!isHeldOpen(error)) throw error;
      await setTimeout(waitMs);
    }
  }
  await rename(from, to);
}
