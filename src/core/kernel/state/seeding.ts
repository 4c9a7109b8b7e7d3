import { Hash } from '../../../../native-free/hash.js';
import type { Column, FieldType } from '../../field-types/field-type.js';
import type { Hierarchy, Scope } from '../../structure/hierarchy.js';
import type { FixedModelTable } from '../layout/model-table.js';
import type { StateTable } from './state-table.js';

interface Stream {
  readonly name: string;
  readonly column: Column;
  readonly start: NonNullable<FieldType['seed']>;
}

/** Starts every random field from the seed, the model's path and the field's name, and from nothing else. */
export function seedStreams(
  hierarchy: Hierarchy,
  modelTable: FixedModelTable,
  tables: readonly StateTable[],
  seed: number,
): void {
  const streamsByKind = tables.map(streamsOf);
  if (streamsByKind.every((streams) => streams.length === 0)) return;

  // Each scope continues its parent's hash, so that a deep path is not hashed again for every model in it.
  // Adding 0 makes -0 the same seed as 0.
  const hashes = new Map<Scope | undefined, Hash>([[undefined, new Hash().addNumber(seed + 0)]]);
  for (const scope of hierarchy.scopes) {
    hashes.set(scope, new Hash().copyFrom(hashes.get(scope.parent) as Hash).addString(scope.name));
  }
  const hash = new Hash();
  for (const { scope, batch } of hierarchy.batchInstances) {
    const firstModel = scope.before.atomics + batch.before.atomics;
    for (const { name, column, start } of streamsByKind[modelTable.kindOf[firstModel]]) {
      for (let index = 0; index < batch.count; index++) {
        hash.copyFrom(hashes.get(scope) as Hash).addString(scope.composition.nameAt(batch.firstPosition + index));
        start(column, modelTable.rowOf[firstModel + index], hash.addString(name));
      }
    }
  }
}

/**
 * Does the same for one model, whose path is `names`. For a model that was added in a run, `addedAt` has the time and the
 * step, so that a name which is used again does not repeat its numbers.
 */
export function seedRow(
  table: StateTable,
  row: number,
  seed: number,
  names: readonly string[],
  addedAt: readonly number[],
): void {
  for (const { name, column, start } of streamsOf(table)) {
    const hash = new Hash().addNumber(seed + 0);
    for (const each of ['', ...names, name]) hash.addString(each);
    for (const number of addedAt) hash.addNumber(number);
    start(column, row, hash);
  }
}

function streamsOf({ fields, types, columns }: StateTable): Stream[] {
  return types.flatMap(({ seed }, index) =>
    seed === undefined ? [] : { name: fields[index].name, column: columns[index], start: seed },
  );
}
