import { batch, computed, signal, type Signal } from '@preact/signals';
import { messageOf } from '../../core/errors.js';
import type { Client } from '../../server/shared/client.js';
import type { TextToSave } from '../../server/shared/editor-protocol.js';
import type { Catalogue } from '../../server/shared/protocol.js';
import { SerialQueue } from '../../server/shared/serial-queue.js';
import { Drafts } from './drafts.js';
import { FileGroup } from './file-group.js';
import { saveFiles, textOf } from './folder.js';
import { History } from './history.js';

export interface Loaded<Value> {
  readonly value: Value;
  readonly text: string;
  readonly version: string | undefined;
}

/** How an editor turns the text of a file into its value, and back. */
export interface Format<Value> {
  /** Whether a value can be stored without the text that it came from. */
  readonly isWhole: boolean;
  /** Lists the data files whose content is part of the value. */
  namedIn?(text: string, name: string): string[];
  load(text: string, name: string, client: Client): Value | Promise<Value>;
  /**
   * Returns the file's new text, and other files to save with it. `base` is the latest version that could be loaded.
   */
  store(value: Value, base: Loaded<Value>, name: string, client: Client, isCopy?: boolean): Stored | Promise<Stored>;
}

export interface Stored {
  readonly text: string;
  readonly extraFiles?: readonly TextToSave[];
}

interface FileSource<Value> {
  readonly client: Client;
  readonly name: string;
  readonly format: Format<Value>;
  readonly group: FileGroup;
  readonly catalogue: Catalogue;
}

export interface Notice {
  readonly text: string;
  readonly isProblem?: boolean;
}

/**
 * A file in an editor. It tracks what is on disk and what the user has made of it. They conflict when the disk has
 * changed since the version that the user started from, and a save then needs the user's consent.
 */
export class OpenFile<Value> {
  readonly client: Client;
  readonly name: string;
  private readonly format: Format<Value>;
  private readonly group: FileGroup;
  readonly history: History<Value>;
  /** The latest version on disk that could be loaded. */
  readonly base: Signal<Loaded<Value>>;
  readonly drafts: Drafts;
  readonly catalogue: Signal<Catalogue>;
  readonly notice = signal<Notice | undefined>(undefined);
  /** The version that is on disk, and the reason if it cannot be loaded. */
  readonly disk: Signal<{ readonly version?: string; readonly problem?: string }>;
  /** The version that the user's work started from. */
  private readonly origin: Signal<string | undefined>;
  readonly isDirty = computed(() => this.history.now.value !== this.base.value.value);
  readonly hasConflict = computed(() => this.origin.value !== this.disk.value.version);
  /** A refresh must not come in the middle of a save. */
  private readonly queue = new SerialQueue();

  private constructor({ client, name, format, group, catalogue }: FileSource<Value>, base: Loaded<Value>) {
    this.client = client;
    this.name = name;
    this.format = format;
    this.group = group;
    this.history = new History(base.value);
    this.base = signal(base);
    this.catalogue = signal(catalogue);
    this.origin = signal(base.version);
    this.disk = signal({ version: base.version });
    this.drafts = new Drafts(catalogue.folder);
    const draft = this.drafts.take(name);
    if (draft === undefined || JSON.stringify(draft.value) === JSON.stringify(base.value)) return;
    this.history.edit(draft.value as Value);
    this.origin.value = draft.version;
    this.showNotice('Your unsaved work is back. Undo shows the file as it is saved.');
  }

  static async open<Value>(client: Client, name: string, format: Format<Value>): Promise<OpenFile<Value>> {
    const group = new FileGroup(client, name, (text) => format.namedIn?.(text, name) ?? []);
    const [stored, catalogue] = await Promise.all([group.read(), client.catalogue()]);
    const source = { client, name, format, group, catalogue };
    const { version } = stored;
    try {
      const text = textOf(stored);
      return new OpenFile(source, { value: await format.load(text, name, client), text, version });
    } catch (error) {
      const draft = new Drafts(catalogue.folder).take(name);
      if (draft === undefined || draft.version === version) throw error;
      if (!format.isWhole) {
        throw new Error(`${messageOf(error)}\nYour unsaved work comes back once it opens.`, { cause: error });
      }
      // Unsaved work must stay within reach, even if its file is gone or damaged.
      const file = new OpenFile(source, { value: draft.value as Value, text: '', version: draft.version });
      file.disk.value = { version, problem: messageOf(error) };
      file.history.edit(structuredClone(draft.value) as Value);
      return file;
    }
  }

  showNotice(text: string): void {
    this.notice.value = { text };
  }

  readonly showError = (error: unknown): void => void (this.notice.value = { text: messageOf(error), isProblem: true });

  /** Stores or clears the draft. Returns false if unsaved work could not be stored. */
  keepDraft(): boolean {
    if (this.isDirty.value) {
      return this.drafts.write(this.name, { version: this.origin.value, value: this.history.now.value });
    }
    this.drafts.remove(this.name);
    return true;
  }

  /** Checks the disk, and loads a changed file if there is no unsaved work to lose. */
  refresh(): Promise<void> {
    return this.queue.add(() => this.refreshNow());
  }

  /**
   * Saves the file. It throws if the file has changed on disk, unless the user has chosen to overwrite that version.
   */
  save(overwritten?: { readonly version?: string }): Promise<void> {
    return this.queue.add(async () => {
      const { version } = overwritten ?? { version: this.origin.value };
      const value = this.history.now.value;
      const { text, extraFiles = [] } = await this.format.store(value, this.base.value, this.name, this.client);
      const saved = await this.group.write(text, extraFiles, version).catch(async (error: unknown) => {
        await this.refreshNow();
        throw error;
      });
      this.history.endGesture();
      batch(() => {
        this.base.value = { value, text, version: saved };
        this.disk.value = { version: saved };
        this.origin.value = saved;
        this.notice.value = undefined;
      });
      this.keepDraft();
    });
  }

  /** Goes to the version on disk. The user's work stays one undo away. */
  revertToDisk(): void {
    batch(() => {
      this.history.edit(this.base.value.value);
      this.origin.value = this.base.value.version;
      this.notice.value = undefined;
    });
  }

  /** Saves the user's work under another name, and reverts this file, since the work lives on in the copy. */
  async saveCopy(name: string): Promise<void> {
    const { format, history, base, client } = this;
    const { text, extraFiles = [] } = await format.store(history.now.value, base.value, name, client, true);
    await saveFiles(this.client, [{ name, text }, ...extraFiles]);
    this.revertToDisk();
    this.origin.value = this.disk.value.version;
  }

  private async refreshNow(): Promise<void> {
    const { name, client } = this;
    const stored = await this.group.read();
    const { version } = stored;
    if (version === this.disk.value.version) return;
    try {
      const text = textOf(stored);
      const value = await this.format.load(text, name, client);
      batch(() => {
        const wasDirty = this.isDirty.value;
        this.base.value = { value, text, version };
        this.disk.value = { version };
        if (wasDirty) return;
        this.revertToDisk();
        this.showNotice(`${name} has changed on disk, and was loaded again.`);
      });
    } catch (error) {
      this.disk.value = { version, problem: messageOf(error) };
    }
  }
}
