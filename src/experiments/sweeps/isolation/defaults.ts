// Keeps one replication from changing the default parameters of the next. A thread imports a model file once, so its
// replications share the objects in the file's `params`. Those objects are restored in place before each replication.
// Copies would not do, since a model may compare the objects by identity, or reach them through another variable.
import { contentsOf, dataIn, holds, isData, type Contents } from '../../../simulation/parameters/parameter-objects.js';

const known = new WeakMap<object, ReadonlyMap<object, Contents | undefined>>();

/** The first call for an object takes a deep snapshot of it. Later calls restore whatever has changed. */
export function restoreDefaults(defaults: unknown): void {
  if (!isData(defaults)) return;
  const snapshots = known.get(defaults);
  if (snapshots === undefined) return void known.set(defaults, takeSnapshots(defaults));
  for (const [object, contents] of snapshots) {
    if (contents !== undefined && !holds(object, contents)) contents.snapshot.restore();
  }
}

function takeSnapshots(root: object): Map<object, Contents | undefined> {
  const snapshots = new Map<object, Contents | undefined>([[root, undefined]]);
  // Iterating over a map also visits the entries that are added meanwhile.
  for (const object of snapshots.keys()) {
    const contents = contentsOf(object);
    if (contents === undefined) continue;
    snapshots.set(object, contents);
    for (const inner of dataIn(object, contents)) if (!snapshots.has(inner)) snapshots.set(inner, undefined);
  }
  return snapshots;
}
