import type { Errand, ErrandResults } from '../shared/editor-protocol.js';
import type { ProcessSettings } from '../runs/limits.js';
import { HttpError } from '../shared/http-error.js';
import { RunProcess } from '../runs/run-process.js';

const MOST_AT_ONCE = 4;
const LONGEST_SECONDS = 30;

/** Even to know a file's parameters is to run it, so each errand gets a process of its own. */
export class Errands {
  private underWay = 0;

  constructor(private readonly settings: ProcessSettings & { readonly folder: string }) {}

  async run<Asked extends Errand>(path: string, errand: Asked): Promise<ErrandResults[Asked['kind']]> {
    if (this.underWay >= MOST_AT_ONCE) throw new HttpError(429, 'The server is busy loading other models');
    const { folder, stallSeconds } = this.settings;
    const settings = { ...this.settings, stallSeconds: Math.min(stallSeconds, LONGEST_SECONDS) };
    this.underWay++;
    return new Promise<ErrandResults[Asked['kind']]>((resolve, reject) => {
      const own: RunProcess = new RunProcess({ path, folder, errand }, settings, {
        result: (result) => [own.end(), resolve(result as ErrandResults[Asked['kind']])],
        lost: ({ message }) => reject(new HttpError(400, message)),
      });
    }).finally(() => this.underWay--);
  }
}
