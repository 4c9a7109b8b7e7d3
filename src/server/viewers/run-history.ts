import { Film } from './scene-history.js';
import type { Facts, Pairs } from '../shared/protocol.js';
import { SampleHistory } from './sample-history.js';
import type { Frame, PackedScene } from '../session/messages.js';
import { keyOf } from '../shared/wire.js';

const MOST_FILM_BYTES = 48e6;

let epochs = Date.now();

/** All that can be seen of a run since its last reset. Its memory is bounded, however long the run is. */
export class Stage {
  /** No other stage has it, not even one of an earlier server. */
  readonly epoch = epochs++;
  readonly history = new SampleHistory();
  readonly films = new Map<string, Film>();
  facts: Facts = {};
  private readonly latest = new Map<string, PackedScene>();

  take({ info, tracks, printed, samples, dropped = 0, scenes }: Frame): void {
    const { facts, films } = this;
    this.facts = { info: info ?? facts.info, tracks: tracks ?? facts.tracks, printed: printed ?? facts.printed };
    this.history.dropped.samples += dropped;
    // What arrives is a view of its whole message, which must not be kept alive by a small part.
    if (samples !== undefined) this.history.add({ ...samples, bytes: new Uint8Array(samples.bytes) });
    for (const arrived of scenes) {
      const key = keyOf(arrived.spec);
      const scene = { ...arrived, bytes: new Uint8Array(arrived.bytes) };
      this.latest.set(key, scene);
      if (scene.spec.kind !== 'cells' && scene.spec.kind !== 'city') continue;
      const film = films.get(key) ?? new Film();
      films.set(key, film);
      film.add(scene);
    }
    this.fitFilms();
  }

  sceneAt(key: string): PackedScene | undefined {
    return this.latest.get(key);
  }

  /** A scene that nobody looks at grows stale. */
  keepOnly(keys: ReadonlySet<string>): void {
    for (const key of this.latest.keys()) if (!keys.has(key) && !this.films.has(key)) this.latest.delete(key);
  }

  filmLengths(): Pairs<number> {
    return Array.from(this.films, ([key, { frames }]) => [key, frames.length]);
  }

  /** Those that are worth keeping after the run. */
  scenes(): PackedScene[] {
    const workers = this.latest.get(keyOf({ kind: 'workers' })) ?? [];
    return [...this.films.values()].flatMap(({ frames }) => frames).concat(workers);
  }

  private fitFilms(): void {
    const films = [...this.films.values()];
    while (films.reduce((sum, { bytes }) => sum + bytes, 0) > MOST_FILM_BYTES) {
      if (!films.sort((one, other) => other.bytes - one.bytes).some((film) => film.thin())) return;
    }
  }
}
