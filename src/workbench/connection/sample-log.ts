import type { SampleBatch } from '../../server/shared/protocol.js';
import { numbersIn, unpack } from '../../server/shared/wire.js';
import { grown, Series } from './series.js';

/** When the log grows past this, its older half is dropped. */
const MAX_BYTES = 120e6;
const BYTES_PER_EVENT = 30;
const NO_SERIES = new Series();

export interface LoggedEvent {
  readonly track: number;
  readonly time: number;
  readonly step: number;
  readonly value: number | string;
}

/** The events of all tracks: by track for the time views, and in their order for the table. */
export class SampleLog {
  length = 0;
  /** The number of events that this page never got, or has dropped. All of them came before those that it has. */
  lost = 0;
  private byTrack = new Map<number, Series>();
  private tracks = new Uint32Array(16);
  /** For each event, its index in the series of its track. */
  private indices = new Uint32Array(16);
  private bytes = 0;

  seriesOf(track: number): Series {
    return this.byTrack.get(track) ?? NO_SERIES;
  }

  at(index: number): LoggedEvent {
    const track = this.tracks[index];
    const position = this.indices[index];
    const series = this.seriesOf(track);
    return { track, time: series.times[position], step: series.steps[position], value: series.valueAt(position) };
  }

  /**
   * Appends packed batches. If events were missed, the earlier ones are dropped too, so that no line is drawn across
   * the gap.
   */
  take(batches: readonly Uint8Array[], missed: number): void {
    if (missed > 0) this.keepOnly(() => false);
    this.lost += missed;
    for (const packed of batches) {
      const batch = unpack(packed) as SampleBatch;
      const tracks = numbersIn(batch.tracks, Uint32Array);
      const steps = numbersIn(batch.steps, Uint32Array);
      const times = numbersIn(batch.times, Float64Array);
      const values = numbersIn(batch.values, Float64Array);
      for (let index = 0; index < tracks.length; index++) {
        const value = batch.isText[index] === 1 ? String(batch.texts[values[index]]) : values[index];
        this.add(tracks[index], times[index], steps[index], value);
      }
    }
    const half = this.length / 2;
    if (this.bytes > MAX_BYTES) this.keepOnly((_, index) => index >= half);
  }

  /** Drops the events of the tracks that have been removed. They do not count as lost. */
  forgetOthers(tracks: readonly number[]): void {
    if ([...this.byTrack.keys()].every((track) => tracks.includes(track))) return;
    const { lost } = this;
    this.keepOnly((track) => tracks.includes(track));
    this.lost = lost;
  }

  private keepOnly(isKept: (track: number, index: number) => boolean): void {
    const { byTrack, tracks, indices, length } = this;
    this.byTrack = new Map<number, Series>();
    this.length = 0;
    this.bytes = 0;
    for (let index = 0; index < length; index++) {
      const series = byTrack.get(tracks[index]) as Series;
      const position = indices[index];
      if (!isKept(tracks[index], index)) continue;
      this.add(tracks[index], series.times[position], series.steps[position], series.valueAt(position));
    }
    this.lost += length - this.length;
  }

  private add(track: number, time: number, step: number, value: number | string): void {
    let series = this.byTrack.get(track);
    if (series === undefined) this.byTrack.set(track, (series = new Series()));
    this.tracks = grown(this.tracks, this.length + 1);
    this.indices = grown(this.indices, this.length + 1);
    this.tracks[this.length] = track;
    this.indices[this.length++] = series.length;
    const textsBefore = series.texts.length;
    series.add(time, step, value);
    this.bytes += BYTES_PER_EVENT + (series.texts.length > textsBefore ? 80 + (value as string).length : 0);
  }
}
