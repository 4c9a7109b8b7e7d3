import { ModelError } from '../model/errors.js';
import { describePlace, SourceError, type Place } from './source.js';

const MOST_ERRORS = 20;
const MOST_WARNINGS = 100;

/** Collects what is wrong with a model, so that one reading reports several mistakes. */
export class Problems {
  /** For every run. */
  readonly warnings: string[] = [];
  /** For a check only: what is ignored, as CD++ ignores it. */
  readonly remarks: string[] = [];
  private readonly errors = new Set<string>();

  warn(place: Place, text: string): void {
    addTo(this.warnings, place, text);
  }

  remark(place: Place, text: string): void {
    addTo(this.remarks, place, text);
  }

  /** Gives undefined if it fails. An error that has no place of its own gets this one. */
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

  throwAny(): void {
    if (this.errors.size > 0) throw new ModelError([...this.errors].join('\nerror: '));
  }
}

function addTo(list: string[], place: Place, text: string): void {
  if (list.length > MOST_WARNINGS) return;
  const line = list.length === MOST_WARNINGS ? 'further warnings are left out' : `${describePlace(place)}: ${text}`;
  if (!list.includes(line)) list.push(line);
}
