import { bytesOf } from '../../../../native-free/bytes.js';
import { UsageError } from '../../../core/errors.js';
import type { Observation } from '../../../simulation/observing/observer.js';
import { shorten, valueToText } from '../../../core/tracing/value-text.js';
import type { SampleBatch, Track } from '../../shared/protocol.js';
import { MAX_TRACKS, type TrackSpec } from '../../shared/requests.js';
import { packOften } from '../../shared/wire.js';
import type { SimulationDriver } from '../driver.js';
import type { PackedSamples } from '../messages.js';

const MAX_TEXT_LENGTH = 1000;
const GROUPS = { field: 'fields', input: 'inputs', output: 'outputs' } as const;

/** Collects every event of the tracked fields and ports. */
export class Tracker {
  private readonly tracks = new Map<number, { track: Track; stop: () => unknown }>();
  private nextId = 0;
  private hasChanged = true;
  private events: { ids: number[]; steps: number[]; times: number[]; values: (number | string)[] } = emptyEvents();

  constructor(private readonly driver: SimulationDriver) {}

  get hasSamples(): boolean {
    return this.events.ids.length > 0;
  }

  async add({ path, of, name }: TrackSpec): Promise<void> {
    const { tracks } = this;
    if ([...tracks.values()].some(({ track }) => track.path === path && track.of === of && track.name === name)) return;
    if (tracks.size >= MAX_TRACKS) throw new UsageError(`At most ${MAX_TRACKS} fields and ports can be tracked`);
    if (path.includes('*')) throw new UsageError('A track is of one model, so its path has no *');
    const id = this.nextId++;
    const stop = await this.driver.simulation.observe(path, { [GROUPS[of]]: [name] }, (observation) =>
      this.record(id, observation),
    );
    tracks.set(id, { track: { id, path, of, name }, stop });
    this.hasChanged = true;
  }

  async remove(id: number): Promise<void> {
    await this.tracks.get(id)?.stop();
    this.hasChanged = this.tracks.delete(id) || this.hasChanged;
  }

  /** Returns the events since the last call, and the list of tracks if it has changed. */
  take(): { tracks?: Track[]; samples?: PackedSamples } {
    const tracks = this.hasChanged ? Array.from(this.tracks.values(), ({ track }) => track) : undefined;
    this.hasChanged = false;
    if (!this.hasSamples) return { tracks };
    const { ids, steps, times, values } = this.events;
    this.events = emptyEvents();
    const texts = new Map<string, number>();
    const numberOf = (value: number | string): number =>
      typeof value === 'number' ? value : (texts.get(value) ?? texts.set(value, texts.size).size - 1);
    const batch: SampleBatch = {
      count: ids.length,
      tracks: bytesOf(new Uint32Array(ids)),
      steps: bytesOf(new Uint32Array(steps)),
      times: bytesOf(new Float64Array(times)),
      values: bytesOf(new Float64Array(values.map(numberOf))),
      isText: new Uint8Array(values.map((value) => +(typeof value === 'string'))),
      texts: [...texts.keys()],
    };
    return { tracks, samples: { count: batch.count, bytes: packOften(batch) } };
  }

  private record(id: number, { time, step, value }: Observation): void {
    const { ids, steps, times, values } = this.events;
    ids.push(id);
    steps.push(step);
    times.push(time);
    values.push(typeof value === 'number' ? value : shorten(valueToText(value), MAX_TEXT_LENGTH));
  }
}

function emptyEvents(): Tracker['events'] {
  return { ids: [], steps: [], times: [], values: [] };
}
