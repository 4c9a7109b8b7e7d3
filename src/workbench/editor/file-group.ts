import type { Client } from '../../server/shared/client.js';
import type { StoredText, TextToSave } from '../../server/shared/editor-protocol.js';
import { readFiles, saveFiles } from './folder.js';

/** A file and the data files that it names. They have one joint version, so a change to any of them is noticed. */
export class FileGroup {
  private readonly known = new Map<string, StoredText>();

  constructor(
    private readonly client: Client,
    private readonly name: string,
    private readonly namedIn: (text: string) => readonly string[],
  ) {}

  /** Returns the main file, with the version of the group. Only the files that have changed are fetched. */
  async read(): Promise<StoredText> {
    await this.fetch([this.name]);
    await this.fetch(this.others);
    return this.whole;
  }

  /**
   * Saves the files and returns the group's new version. It throws unless the group still has the `expected` version.
   */
  async write(
    text: string,
    extraFiles: readonly TextToSave[],
    expected: string | undefined,
  ): Promise<string | undefined> {
    const { name, known } = this;
    if ((await this.read()).version !== expected) throw new Error(`${name} has changed on disk`);
    const files = [{ name, text }, ...extraFiles].map((file) =>
      known.has(file.name) ? { ...file, version: known.get(file.name)?.version } : file,
    );
    const versions = await saveFiles(this.client, files);
    files.forEach((file, index) => known.set(file.name, { ...file, version: versions[index] }));
    await this.fetch(this.others.filter((other) => !known.has(other)));
    return this.whole.version;
  }

  private get others(): readonly string[] {
    return this.namedIn(this.known.get(this.name)?.text ?? '');
  }

  private get whole(): StoredText {
    const first = this.known.get(this.name) as StoredText;
    return {
      ...first,
      version: first.version && [this.name, ...this.others].map((name) => this.known.get(name)?.version).join(),
    };
  }

  private async fetch(names: readonly string[]): Promise<void> {
    if (names.length === 0) return;
    for (const stored of await readFiles(
      this.client,
      names.map((name) => this.known.get(name) ?? { name }),
    )) {
      if (stored.version === undefined || stored.version !== this.known.get(stored.name)?.version) {
        this.known.set(stored.name, stored);
      }
    }
  }
}
