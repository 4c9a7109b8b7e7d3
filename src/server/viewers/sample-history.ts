import type { PackedSamples } from '../session/messages.js';

/** This is room for about 1.3 million numeric events. */
const MAX_BYTES = 32e6;
/** An estimate of the memory that a batch takes besides its bytes. */
const OVERHEAD_BYTES = 300;
/** A page that is far behind catches up in pieces of about this size. */
const BYTES_PER_UPDATE = 4e6;

/** How far a page has read, counted from the start of the run. */
export interface Cursor {
  batches: number;
  samples: number;
}

/** The latest events of a run's tracks, in batches. The oldest are dropped when the memory limit is reached. */
export class SampleHistory {
  batches: PackedSamples[] = [];
  readonly dropped: Cursor = { batches: 0, samples: 0 };
  private bytes = 0;

  add(batch: PackedSamples): void {
    this.batches.push(batch);
    this.bytes += batch.bytes.length + OVERHEAD_BYTES;
    if (this.bytes <= MAX_BYTES) return;
    // Dropping several batches at once saves moving the list for each small batch.
    let count = 0;
    for (; this.bytes > 0.95 * MAX_BYTES && count < this.batches.length - 1; count++) {
      this.bytes -= this.batches[count].bytes.length + OVERHEAD_BYTES;
      this.dropped.samples += this.batches[count].count;
    }
    this.batches.splice(0, count);
    this.dropped.batches += count;
  }

  isRead({ batches }: Cursor): boolean {
    return batches >= this.dropped.batches + this.batches.length;
  }

  /**
   * Returns the next batches and advances the cursor. `missed` counts the events that were dropped before it got to
   * them.
   */
  read(cursor: Cursor): { samples: Uint8Array[]; missed: number } {
    const missed = Math.max(0, this.dropped.samples - cursor.samples);
    if (missed > 0) Object.assign(cursor, this.dropped);
    const samples: Uint8Array[] = [];
    for (let size = 0; size < BYTES_PER_UPDATE && !this.isRead(cursor); cursor.batches++) {
      const { bytes, count } = this.batches[cursor.batches - this.dropped.batches];
      samples.push(bytes);
      size += bytes.length;
      cursor.samples += count;
    }
    return { samples, missed };
  }
}
