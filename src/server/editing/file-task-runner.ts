import type { ProcessSettings } from '../runs/limits.js';
import { RunProcess } from '../runs/run-process.js';
import type { FileTask, FileTaskResults } from '../shared/editor-protocol.js';
import { HttpError } from '../shared/http-error.js';

const MAX_AT_ONCE = 4;
const MAX_STALL_SECONDS = 30;

/** Runs file tasks, each in a process of its own, because even listing a model's parameters runs the user's code. */
export class FileTaskRunner {
  private running = 0;

  constructor(private readonly settings: ProcessSettings & { readonly folder: string }) {}

  async run<Asked extends FileTask>(path: string, task: Asked): Promise<FileTaskResults[Asked['kind']]> {
    if (this.running >= MAX_AT_ONCE) throw new HttpError(429, 'The server is busy loading other models');
    const { folder, stallSeconds } = this.settings;
    const settings = { ...this.settings, stallSeconds: Math.min(stallSeconds, MAX_STALL_SECONDS) };
    this.running++;
    return new Promise<FileTaskResults[Asked['kind']]>((resolve, reject) => {
      const child: RunProcess = new RunProcess({ path, folder, task }, settings, {
        result: (result) => {
          child.end();
          resolve(result as FileTaskResults[Asked['kind']]);
        },
        failed: ({ message }) => reject(new HttpError(400, message)),
      });
    }).finally(() => this.running--);
  }
}
