// A thread imports a model file once, so its replications share the objects in the file's `params`. Those are put back as they
// were before each replication. Copies would not do, since a model may compare them by identity, or reach them by another name.
import { contentsOf, dataIn, holds, isData, type Contents } from '../../../simulation/parameters/parameter-objects.js';

const known = new WeakMap<object, ReadonlyMap<object, Contents | undefined>>();

/** The first call for an object notes what it holds, at any depth. */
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
  // The loop also visits the objects that it adds.
  for (const object of snapshots.keys()) {
    const contents = contentsOf(object);
    if (contents === undefined) continue;
    snapshots.set(object, contents);
    for (const inner of dataIn(object, contents)) if (!snapshots.has(inner)) snapshots.set(inner, undefined);
  }
  return snapshots;
}
