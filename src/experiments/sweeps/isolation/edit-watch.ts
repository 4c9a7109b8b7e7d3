import { ModelError } from '../../../core/errors.js';
import { shownName } from '../../../formats/cdpp/files.js';
import type { FileKind } from '../../../formats/loader/dependencies/file-search.js';
import { hasChanged, type InputFile } from '../ledger/input-file.js';

/** Keeps one thread of a sweep from mixing two versions of the model. An edit to code that it has already loaded is harmless. */
export class EditWatch {
  private hasLoaded = false;
  /** Code that may have been loaded after its edit. It cannot be unloaded. */
  private editedCode: InputFile | undefined = undefined;

  constructor(private readonly inputs: readonly InputFile[]) {}

  /** An edit is reported in place of any error that it has caused. */
  whileLoading<Result>(load: () => Promise<Result>): Promise<Result> {
    return load().finally(() => {
      if (!this.hasLoaded) this.editedCode = this.changed('code').at(0);
      this.hasLoaded = true;
      const edited = this.editedCode ?? this.changed('description').at(0);
      if (edited !== undefined) throw new ModelError(`${shownName(edited.path)} was changed while the sweep ran`);
    });
  }

  /** There is no telling when the model reads its data. */
  warningsOfData(): string[] {
    return this.changed('data').map(
      ({ path }) => `${shownName(path)} was changed while the sweep ran, so the runs may be of two versions.`,
    );
  }

  private changed(kind: FileKind): InputFile[] {
    return this.inputs.filter((input) => input.kind === kind && hasChanged(input));
  }
}
