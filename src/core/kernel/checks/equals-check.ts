import { Hash } from '../../../../native-free/hash.js';
import { hashValue } from '../../copying/hash-value.js';
import { attempt, show } from '../../errors.js';
import { StateFault } from '../faults.js';
import type { Kernel } from '../kernel.js';
import type { ValueField } from '../undo/state-saver.js';
import type { UndoLog } from '../undo/undo-log.js';
import { copyValue, isEqual } from '../undo/value-comparison.js';

const VALUES_KEPT = 4;

interface Sample {
  readonly value: unknown;
  readonly hash: string;
}

/** Holds a field's `equals` against the contents of the latest different values that a model has had there. */
export class EqualsCheck {
  private readonly samples = new Map<ValueField, Map<number, Sample[]>>();

  constructor(
    private readonly kernel: Kernel,
    private readonly undoLog: UndoLog,
  ) {}

  check(model: number): void {
    const { kindOf, rowOf } = this.kernel.network.modelTable;
    for (const field of this.undoLog.kinds[kindOf[model]].valueFields) {
      if (field.equals !== undefined) this.checkField(model, field, field.column[rowOf[model]]);
    }
  }

  private checkField(model: number, field: ValueField, value: unknown): void {
    const hash = hashOf(value);
    const copy = attempt(() => copyValue(field, value));
    // A copy that is wrong gets the blame in its own check.
    if (hashOf(copy) !== hash) return;
    const byModel = this.samples.get(field) ?? new Map<number, Sample[]>();
    const earlier = (byModel.get(model) ?? []).filter((sample) => sample.hash !== hash);
    const refuse = (mistake: string): never => {
      throw new StateFault(model, `the equals of the field ${show(field.name)} ${mistake}`);
    };
    if (!isEqual(field, model, copy, value)) refuse('does not return true for a value and its copy');
    // A sample that has changed since is no evidence.
    if (earlier.some((sample) => isEqual(field, model, sample.value, value) && hashOf(sample.value) === sample.hash)) {
      refuse('returns true for two values that differ, so memoization would take one for the other');
    }
    this.samples.set(field, byModel.set(model, [{ value: copy, hash }, ...earlier.slice(0, VALUES_KEPT - 1)]));
  }
}

function hashOf(value: unknown): string {
  const hash = new Hash();
  hashValue(hash, value);
  return hash.words.join();
}
