import { encodeValue } from '../../core/copying/msgpack.js';
import { explained } from '../../core/errors.js';
import type { Progress } from '../../simulation/api/report.js';
import type { SegmentResult, Partition, Start } from '../../simulation/partition/partition.js';
import type { Segment } from '../../simulation/partition/protocol.js';
import type { WorkerPool, Parcel, Method } from '../../simulation/partition/worker-pool.js';
import { CLOCK, LINE, TRANSITIONS } from '../transport/shared-memory.js';
import type { RemotePool } from './remote-pool.js';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** A site on each thread of a crew. */
export class ThreadEngine implements WorkerPool {
  constructor(private readonly pool: RemotePool) {}

  all<Name extends Method>(method: Name, ...args: Parameters<Partition[Name]>): Promise<ReturnType<Partition[Name]>[]> {
    return this.pool.all<Method>(method, ...args) as Promise<ReturnType<Partition[Name]>[]>;
  }

  first<Name extends Method>(method: Name, ...args: Parameters<Partition[Name]>): Promise<ReturnType<Partition[Name]>> {
    return this.pool.first<Method>(method, ...args) as Promise<ReturnType<Partition[Name]>>;
  }

  start(start: Start): Promise<unknown> {
    return this.pool.all('start', start);
  }

  advance(order: Segment): Promise<SegmentResult[]> {
    Atomics.store(this.pool.plan.memory.pause, 0, 0);
    const timer =
      order.sliceMs < LONGEST_TIMER_MS ? setTimeout(() => this.pause(), Math.max(0, order.sliceMs)) : undefined;
    return this.pool.all('advance', order).finally(() => clearTimeout(timer));
  }

  pause(): void {
    this.pool.pause();
  }

  pack(value: unknown): Parcel {
    try {
      return { bytes: encodeValue(value).slice() };
    } catch (error) {
      throw explained('The value cannot go to a worker', error);
    }
  }

  /** How far optimistic workers have speculated. It may be read while the threads run. */
  clocks(): { gvt: number; times: number[] } {
    const { memory, workers } = this.pool.plan;
    const read = (entry: number): number[] =>
      Array.from({ length: workers }, (_, worker) => memory.clocks[LINE * worker + entry]);
    return { gvt: Math.min(...read(1)), times: read(0) };
  }

  /** It may be read while the threads run. */
  progress(): Progress {
    const { board } = this.pool.plan.memory;
    let [time, transitions] = [0, 0];
    for (let line = 0; line < board.length; line += LINE) {
      time = Math.max(time, board[line + CLOCK]);
      transitions += board[line + TRANSITIONS];
    }
    return { time, transitions };
  }
}
