import { ModelError } from '../../../core/errors.js';
import { shownName } from '../../../files/shown-name.js';
import type { FileKind } from '../../../formats/loader/dependencies/file-search.js';
import { hasChanged, type InputFile } from '../ledger/input-file.js';

/**
 * Keeps a thread of a sweep from mixing two versions of a model that the user edits meanwhile. Code is loaded only
 * once, so an edit after that is harmless. A description, such as a `.ma` file, is read again for each replication.
 */
export class EditWatch {
  private hasLoaded = false;
  /**
   * A code file that may have been loaded after it was edited. It cannot be unloaded, so all later replications fail
   * too.
   */
  private editedCode: InputFile | undefined = undefined;

  constructor(private readonly inputs: readonly InputFile[]) {}

  /** Runs `load`, and throws if that may have read an edited file. This error replaces any that the edit has caused. */
  whileLoading<Result>(load: () => Promise<Result>): Promise<Result> {
    return load().finally(() => {
      if (!this.hasLoaded) this.editedCode = this.changed('code').at(0);
      this.hasLoaded = true;
      const edited = this.editedCode ?? this.changed('description').at(0);
      if (edited !== undefined) throw new ModelError(`${shownName(edited.path)} was changed while the sweep ran`);
    });
  }

  /** An edit to a data file is only a warning, since there is no telling when the model reads its data. */
  warningsOfData(): string[] {
    return this.changed('data').map(
      ({ path }) => `${shownName(path)} was changed while the sweep ran, so the runs may be of two versions.`,
    );
  }

  private changed(kind: FileKind): InputFile[] {
    return this.inputs.filter((input) => input.kind === kind && hasChanged(input));
  }
}
