import { encodeValue } from '../../core/copying/msgpack.js';
import { explained } from '../../core/errors.js';
import type { Progress } from '../../simulation/api/report.js';
import type { Leg, Site, Start } from '../../simulation/partition/partition.js';
import type { Order } from '../../simulation/partition/protocol.js';
import type { Engine, Parcel, Verb } from '../../simulation/partition/worker-pool.js';
import { CLOCK, LINE, TRANSITIONS } from '../transport/shared-memory.js';
import type { Crew } from './remote-pool.js';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** A site on each thread of a crew. */
export class ThreadEngine implements Engine {
  constructor(private readonly crew: Crew) {}

  all<Name extends Verb>(verb: Name, ...args: Parameters<Site[Name]>): Promise<ReturnType<Site[Name]>[]> {
    return this.crew.all<Verb>(verb, ...args) as Promise<ReturnType<Site[Name]>[]>;
  }

  first<Name extends Verb>(verb: Name, ...args: Parameters<Site[Name]>): Promise<ReturnType<Site[Name]>> {
    return this.crew.first<Verb>(verb, ...args) as Promise<ReturnType<Site[Name]>>;
  }

  start(start: Start): Promise<unknown> {
    return this.crew.all('start', start);
  }

  advance(order: Order): Promise<Leg[]> {
    Atomics.store(this.crew.plan.memory.pause, 0, 0);
    const timer =
      order.sliceMs < LONGEST_TIMER_MS ? setTimeout(() => this.pause(), Math.max(0, order.sliceMs)) : undefined;
    return this.crew.all('advance', order).finally(() => clearTimeout(timer));
  }

  pause(): void {
    this.crew.pause();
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
    const { memory, workers } = this.crew.plan;
    const read = (entry: number): number[] =>
      Array.from({ length: workers }, (_, worker) => memory.clocks[LINE * worker + entry]);
    return { gvt: Math.min(...read(1)), times: read(0) };
  }

  /** It may be read while the threads run. */
  progress(): Progress {
    const { board } = this.crew.plan.memory;
    let [time, transitions] = [0, 0];
    for (let line = 0; line < board.length; line += LINE) {
      time = Math.max(time, board[line + CLOCK]);
      transitions += board[line + TRANSITIONS];
    }
    return { time, transitions };
  }
}
