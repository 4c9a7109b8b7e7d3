import type { PackedSamples } from '../session/messages.js';

/** About 1.3 million numbers. */
const MAX_BYTES = 32e6;
const OVERHEAD_BYTES = 300;
/** A page that is far behind catches up in pieces of about this size. */
const BYTES_PER_UPDATE = 4e6;

/** How far a page has read. */
export interface Cursor {
  batches: number;
  samples: number;
}

/** The latest events of a run's tracks. */
export class SampleHistory {
  batches: PackedSamples[] = [];
  readonly dropped: Cursor = { batches: 0, samples: 0 };
  private bytes = 0;

  add(batch: PackedSamples): void {
    this.batches.push(batch);
    this.bytes += batch.bytes.length + OVERHEAD_BYTES;
    if (this.bytes <= MAX_BYTES) return;
    // Dropping a good few at once keeps the list from being moved for each small batch.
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

  /** Moves the cursor on. */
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
