import { deepCopy } from '../../core/copying/deep-copy.js';
import { attempt, ModelError } from '../../core/errors.js';
import type { SentValue } from './messages.js';
import type { Partition } from './partition.js';
import { RankedFailure } from './protocol.js';
import { createProxy, type CallEffect, type Calls, type MethodOf, type WorkerPool } from './worker-pool.js';

/** A pool of one partition, on the calling thread. Its calls return at once, and never give a promise. */
export class LocalPool<Target extends Partition = Partition> implements WorkerPool<Target> {
  readonly all: Calls<Target, 'all'>;
  readonly first: Calls<Target, 'first'>;
  /** Whether a call is under way, so that a model's function may be running. */
  isBusy = false;

  constructor(
    private readonly partition: Target,
    calls: Record<MethodOf<Target> & string, CallEffect>,
  ) {
    this.all = createProxy(calls, (method, args) => [this.call(method, args)]);
    this.first = createProxy(calls, (method, args) => this.call(method, args));
  }

  checkIdle(): void {
    if (this.isBusy) throw new ModelError('A simulation cannot be run or changed from inside its own models');
  }

  pause(): void {
    // A segment on this thread ends by itself after a short while, and the controller then sees the request.
  }

  /** A value that cannot be copied is passed as it is, since its port may not copy either. */
  pack(value: unknown): SentValue {
    return { value: attempt(() => deepCopy(value)) ?? value };
  }

  private call(method: MethodOf<Target>, args: unknown[]): unknown {
    this.checkIdle();
    this.isBusy = true;
    try {
      return (this.partition[method] as (...args: unknown[]) => unknown)(...args);
    } catch (thrown) {
      throw thrown instanceof RankedFailure ? thrown.cause : thrown;
    } finally {
      this.isBusy = false;
    }
  }
}
