import { Hash } from '../../native-free/hash.js';
import { seedStream, WORDS_PER_STREAM } from '../../native-free/random-stream.js';
import { Atomic } from '../model/atomic.js';
import type { Network } from './network.js';
import type { StateTable } from './state-table.js';

/** Starts every random field from the seed, the model's path and the field's name, and from nothing else. */
export function seedStreams({ hierarchy, roster }: Network, tables: readonly StateTable[], seed: number): void {
  const streamsByKind = tables.map(({ fields, columns }) =>
    fields.flatMap(({ name, storage }, index) =>
      storage.type === 'random' ? [{ name, words: columns[index] as Int32Array }] : [],
    ),
  );
  if (streamsByKind.every((streams) => streams.length === 0)) return;

  // Each scope continues its parent's hash, so that a deep path is not hashed again for every model in it.
  const scopeHashes: Hash[] = [];
  const hash = new Hash();
  for (const { composition, parent, position, firstModel } of hierarchy.scopes) {
    const scopeHash = new Hash();
    if (parent < 0) scopeHash.addNumber(seed + 0);
    else scopeHash.copyFrom(scopeHashes[parent]).addString(hierarchy.scopes[parent].composition.names[position]);
    scopeHashes.push(scopeHash);
    composition.parts.forEach((part, index) => {
      if (!(part instanceof Atomic)) return;
      const model = firstModel + composition.firstAtomics[index];
      for (const { name, words } of streamsByKind[roster.kindOf[model]]) {
        hash.copyFrom(scopeHash).addString(composition.names[index]).addString(name);
        seedStream(words, WORDS_PER_STREAM * roster.rowOf[model], hash);
      }
    });
  }
}
