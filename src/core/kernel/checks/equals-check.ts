import { Hash } from '../../../../native-free/hash.js';
import { hashValue } from '../../copying/hash-value.js';
import { attempt, show } from '../../errors.js';
import { StateFault } from '../faults.js';
import type { ValueField } from '../undo/state-saver.js';
import type { UndoLog } from '../undo/undo-log.js';
import { copyValue, isEqual } from '../undo/value-comparison.js';

const VALUES_KEPT = 4;

interface Sample {
  readonly value: unknown;
  readonly hash: string;
}

/**
 * Returns a check of the `equals` functions of a model's fields. Each must accept a copy of the present value, and refuse
 * the latest different values that the model has had in that field.
 */
export function createEqualsCheck(undoLog: UndoLog, rowOf: Int32Array): (model: number) => void {
  const samples = new Map<ValueField, Sample[][]>();
  return (model) => {
    for (const field of undoLog.saverOf(model).valueFields) {
      if (field.equals === undefined) continue;
      const byModel = samples.get(field) ?? [];
      samples.set(field, byModel);
      byModel[model] = checkField(field, model, field.column[rowOf[model]], byModel[model] ?? []);
    }
  };
}

/** Returns the samples to keep for the next check. */
function checkField(field: ValueField, model: number, value: unknown, samples: Sample[]): Sample[] {
  const hash = hashOf(value);
  const copy = attempt(() => copyValue(field, value));
  // A wrong copy is reported by the rollback check itself.
  if (hashOf(copy) !== hash) return samples;
  const refuse = (mistake: string): never => {
    throw new StateFault(model, `the equals of the field ${show(field.name)} ${mistake}`);
  };
  if (!isEqual(field, model, copy, value)) refuse('does not return true for a value and its copy');
  const others = samples.filter((sample) => sample.hash !== hash);
  // A sample that has been changed in place since it was taken proves nothing.
  if (others.some((sample) => isEqual(field, model, sample.value, value) && hashOf(sample.value) === sample.hash)) {
    refuse('returns true for two values that differ, so memoization would take one for the other');
  }
  return [{ value: copy, hash }, ...others.slice(0, VALUES_KEPT - 1)];
}

function hashOf(value: unknown): string {
  const hash = new Hash();
  hashValue(hash, value);
  return hash.words.join();
}
