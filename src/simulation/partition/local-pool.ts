import { deepCopy } from '../../core/copying/deep-copy.js';
import { attempt, ModelError } from '../../core/errors.js';
import type { Partition, SegmentResult, Start } from './partition.js';
import { RankedFailure, type Segment } from './protocol.js';
import type { Method, Parcel, WorkerPool } from './worker-pool.js';

/** One site, on the calling thread. */
export class LocalPool implements WorkerPool {
  /** Whether a model's function may be running. */
  isBusy = false;

  constructor(private readonly partition: Partition) {}

  all<Name extends Method>(method: Name, ...args: Parameters<Partition[Name]>): ReturnType<Partition[Name]>[] {
    return [this.first(method, ...args)];
  }

  first<Name extends Method>(method: Name, ...args: Parameters<Partition[Name]>): ReturnType<Partition[Name]> {
    this.checkIdle();
    this.isBusy = true;
    try {
      return (this.partition[method] as (...args: unknown[]) => ReturnType<Partition[Name]>)(...args);
    } catch (thrown) {
      throw thrown instanceof RankedFailure ? thrown.cause : thrown;
    } finally {
      this.isBusy = false;
    }
  }

  checkIdle(): void {
    if (this.isBusy) throw new ModelError('A simulation cannot be run or changed from inside its own models');
  }

  start(start: Start): void {
    this.first('start', start);
  }

  advance(order: Segment): SegmentResult[] {
    return this.all('advance', order);
  }

  pause(): void {
    // Nobody else runs while a leg does.
  }

  /** What cannot be copied may still pass a port that does not copy. */
  pack(value: unknown): Parcel {
    return { value: attempt(() => deepCopy(value)) ?? value };
  }
}
