import type { Frame, PackedScene } from '../session/messages.js';
import type { RunDetails, Pairs } from '../shared/protocol.js';
import { keyOf } from '../shared/wire.js';
import { SampleHistory } from './sample-history.js';
import { SceneHistory } from './scene-history.js';

const MAX_SCENE_BYTES = 48e6;

let nextEpoch = Date.now();

/**
 * Everything that can be seen of a run since its last reset: the latest scenes, the past scenes for replay, and the
 * tracked events. Its memory is bounded, however long the run is.
 */
export class RunHistory {
  /** Identifies this history. Epochs start from the wall clock, so they also differ from those of an earlier server. */
  readonly epoch = nextEpoch++;
  readonly samples = new SampleHistory();
  readonly sceneHistories = new Map<string, SceneHistory>();
  details: RunDetails = {};
  private readonly latest = new Map<string, PackedScene>();

  add({ info, tracks, printed, samples, dropped = 0, scenes }: Frame): void {
    const { details, sceneHistories } = this;
    this.details = {
      info: info ?? details.info,
      tracks: tracks ?? details.tracks,
      printed: printed ?? details.printed,
    };
    this.samples.dropped.samples += dropped;
    // The bytes are copied, since they arrive as a view that would keep their whole message alive.
    if (samples !== undefined) this.samples.add({ ...samples, bytes: new Uint8Array(samples.bytes) });
    for (const arrived of scenes) {
      const key = keyOf(arrived.spec);
      const scene = { ...arrived, bytes: new Uint8Array(arrived.bytes) };
      this.latest.set(key, scene);
      if (scene.spec.kind !== 'cells' && scene.spec.kind !== 'city') continue;
      const sceneHistory = sceneHistories.get(key) ?? new SceneHistory();
      sceneHistories.set(key, sceneHistory);
      sceneHistory.add(scene);
    }
    this.thinToFit();
  }

  sceneAt(key: string): PackedScene | undefined {
    return this.latest.get(key);
  }

  /** Forgets the latest scenes that no page shows, since they would go stale. Those with a history are kept. */
  keepOnly(keys: ReadonlySet<string>): void {
    for (const key of this.latest.keys()) if (!keys.has(key) && !this.sceneHistories.has(key)) this.latest.delete(key);
  }

  frameCounts(): Pairs<number> {
    return Array.from(this.sceneHistories, ([key, { frames }]) => [key, frames.length]);
  }

  /** The scenes that go into the recording. */
  scenes(): PackedScene[] {
    const workers = this.latest.get(keyOf({ kind: 'workers' })) ?? [];
    return [...this.sceneHistories.values()].flatMap(({ frames }) => frames).concat(workers);
  }

  /** Thins the largest history until all of them fit the limit. */
  private thinToFit(): void {
    const sceneHistories = [...this.sceneHistories.values()];
    while (sceneHistories.reduce((sum, { bytes }) => sum + bytes, 0) > MAX_SCENE_BYTES) {
      if (!sceneHistories.sort((one, other) => other.bytes - one.bytes).some((sceneHistory) => sceneHistory.thin())) {
        return;
      }
    }
  }
}
