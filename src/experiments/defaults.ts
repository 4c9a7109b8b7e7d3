// A thread imports a model file once, so its replications share the objects in the file's `params`. Those are put back as they
// were before each replication. Copies would not do, since a model may compare them by identity, or reach them by another name.
import type { Snapshot } from '../model/copying/snapshot.js';
import { contentsOf, dataIn, isData } from '../simulation/parameter-objects.js';
import { forgetChange } from '../simulation/parameter-watch.js';

const known = new WeakMap<object, ReadonlyMap<object, Snapshot | undefined>>();

/** The first call for an object notes what it holds, at any depth. */
export function restoreDefaults(defaults: unknown): void {
  if (!isData(defaults)) return;
  const snapshots = known.get(defaults);
  if (snapshots === undefined) return void known.set(defaults, takeSnapshots(defaults));
  for (const [object, snapshot] of snapshots) {
    snapshot?.restore();
    forgetChange(object);
  }
}

function takeSnapshots(root: object): Map<object, Snapshot | undefined> {
  const snapshots = new Map<object, Snapshot | undefined>([[root, undefined]]);
  // The loop also visits the objects that it adds.
  for (const object of snapshots.keys()) {
    const contents = contentsOf(object);
    if (contents === undefined) continue;
    snapshots.set(object, contents.snapshot);
    for (const inner of dataIn(object, contents)) if (!snapshots.has(inner)) snapshots.set(inner, undefined);
  }
  return snapshots;
}
