import { deepCopy } from '../../core/copying/deep-copy.js';
import { ModelError } from '../../core/errors.js';
import { attempt } from '../../core/kernel/undo/value-comparison.js';
import type { Leg, Site, Start } from './partition.js';
import { RankedFailure, type Order } from './protocol.js';
import type { Engine, Parcel, Verb } from './worker-pool.js';

/** One site, on the calling thread. */
export class LocalEngine implements Engine {
  /** Whether a model's function may be running. */
  isBusy = false;

  constructor(private readonly site: Site) {}

  all<Name extends Verb>(verb: Name, ...args: Parameters<Site[Name]>): ReturnType<Site[Name]>[] {
    return [this.first(verb, ...args)];
  }

  first<Name extends Verb>(verb: Name, ...args: Parameters<Site[Name]>): ReturnType<Site[Name]> {
    this.checkIdle();
    this.isBusy = true;
    try {
      return (this.site[verb] as (...args: unknown[]) => ReturnType<Site[Name]>)(...args);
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

  advance(order: Order): Leg[] {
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
