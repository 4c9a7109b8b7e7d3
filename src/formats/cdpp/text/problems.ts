import { ModelError } from '../../../core/errors.js';
import { addIfNew } from '../../sets.js';
import { describePlace, SourceError, type Place } from './source.js';

const MOST_ERRORS = 20;
const MOST_WARNINGS = 100;

/** Collects the errors, warnings and remarks of a model, so that one reading can report several mistakes. */
export class Problems {
  /** Warnings are shown on every run. */
  readonly warnings: string[] = [];
  /** Remarks are shown only by `warpdevs check`. They name what is ignored, as CD++ also ignores it. */
  readonly remarks: string[] = [];
  private readonly errors = new Set<string>();
  private readonly noted = new Set<string>();

  warn(place: Place, text: string): void {
    this.addTo(this.warnings, place, text);
  }

  remark(place: Place, text: string): void {
    this.addTo(this.remarks, place, text);
  }

  /**
   * Runs an action. If it throws a `ModelError`, that is recorded, at `place` unless it has its own, and the result is
   * undefined.
   */
  attempt<Result>(place: Place, action: () => Result): Result | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof ModelError) || this.errors.size >= MOST_ERRORS) throw error;
      this.errors.add((error instanceof SourceError ? error : new SourceError(place, error.message)).message);
      if (this.errors.size === MOST_ERRORS) this.throwAny();
      return undefined;
    }
  }

  /** Like `attempt`, for a part of the model that no run can reach. A mistake in it is only a warning. */
  tolerate<Result>(action: () => Result): Result | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      this.warn(error.place, `${error.sentence} No cell ever gets there, so it is ignored`);
      return undefined;
    }
  }

  /** Drops each item that has the same key as an earlier one, with a warning. */
  withoutRepeats<Item extends { readonly place: Place }>(
    items: readonly Item[],
    keyOf: (item: Item) => string,
    nameOf: (item: Item) => string,
  ): Item[] {
    const keys = new Set<string>();
    return items.filter((item) => {
      if (addIfNew(keys, keyOf(item))) return true;
      this.warn(item.place, `${nameOf(item)} is listed already, so it counts once`);
      return false;
    });
  }

  /** Throws one error that lists all the recorded errors, if there are any. */
  throwAny(): void {
    if (this.errors.size > 0) throw new ModelError([...this.errors].join('\nerror: '));
  }

  /**
   * Repeats are dropped before they are formatted, since a macro may repeat a place many times, and finding its line is
   * slow.
   */
  private addTo(list: string[], place: Place, text: string): void {
    const { noted } = this;
    if (list.length > MOST_WARNINGS || !addIfNew(noted, `${place.file.name}:${place.offset}:${text}`)) {
      return;
    }
    list.push(list.length === MOST_WARNINGS ? 'further warnings are left out' : `${describePlace(place)}: ${text}`);
  }
}
