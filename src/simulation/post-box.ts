import type { Checkpoint } from '../checkpoints/format.js';
import type { TimeGrid } from '../kernel/time-grid.js';
import { encodeValue } from '../model/copying/msgpack.js';
import { explained, show, UsageError } from '../model/errors.js';
import type { Engine } from './engine.js';
import type { Letter } from './site.js';

/** A message from outside, for any input of any model. The root's path is empty. */
export interface Interrupt {
  readonly time: number;
  readonly path: string;
  readonly input: string;
  readonly value: unknown;
  /** Where it comes from, for messages. */
  readonly place?: string;
}

export interface Injection extends Letter {
  readonly time: number;
  readonly place?: string;
}

/** The messages from outside that wait for their time: those that were injected, and a source that is read as needed. */
export class PostBox {
  /** By time, and then in the order of coming. Those before `head` have gone. */
  private queue: Injection[] = [];
  private head = 0;
  private source: Iterator<Interrupt> | undefined = undefined;
  private upcoming: Injection | undefined = undefined;
  private taken = 0;
  private latest = 0;
  /** A source that has thrown is at its end, which must not pass for a good one. */
  private failure: unknown = undefined;

  constructor(
    private readonly engine: Engine,
    private readonly interrupts: Iterable<Interrupt> | undefined,
    private readonly grid: TimeGrid | undefined,
  ) {}

  /** The point of the grid for a time that is no earlier than `now`. */
  snap(time: number, now: number): number {
    const snapped = Float64Array.of(time);
    this.grid?.snap(snapped, 0);
    if (this.grid === undefined || snapped[0] >= now) return snapped[0];
    snapped[0] += this.grid.resolution;
    this.grid.snap(snapped, 0);
    return snapped[0];
  }

  add(injection: Injection): void {
    const { queue } = this;
    let at = queue.length;
    while (at > this.head && queue[at - 1].time > injection.time) at--;
    queue.splice(at, 0, injection);
  }

  nextTime(): number {
    return Math.min(this.queue.at(this.head)?.time ?? Infinity, this.peekSource()?.time ?? Infinity);
  }

  /** All those of the next time, which stay until they are dropped. */
  nextBatch(): Injection[] {
    const time = this.nextTime();
    for (let next = this.peekSource(); next?.time === time; next = this.peekSource()) {
      this.add(next);
      this.upcoming = undefined;
      this.taken++;
    }
    let end = this.head;
    while (end < this.queue.length && this.queue[end].time === time) end++;
    return this.queue.slice(this.head, end);
  }

  withdraw(injection: Injection): void {
    this.queue.splice(this.queue.indexOf(injection, this.head), 1);
  }

  drop(count: number): void {
    if (2 * (this.head += count) < this.queue.length) return;
    this.queue = this.queue.slice(this.head);
    this.head = 0;
  }

  save(): Pick<Checkpoint, 'injections' | 'interruptsTaken'> {
    const injections = this.queue.slice(this.head).map(({ time, path, input, parcel }) => {
      try {
        return { time, path, input, bytes: 'bytes' in parcel ? parcel.bytes : encodeValue(parcel.value).slice() };
      } catch (error) {
        throw explained(`Cannot save the message that is injected into ${show(input)} at time ${time}`, error);
      }
    });
    return { injections, interruptsTaken: this.taken };
  }

  restore({ injections, interruptsTaken, clock }: Checkpoint): void {
    this.queue = injections.map(({ bytes, ...address }) => ({ ...address, parcel: { bytes } }));
    for (; this.taken < interruptsTaken; this.taken++) {
      this.peekSource();
      this.upcoming = undefined;
    }
    const next = this.peekSource();
    if (next === undefined || next.time >= clock) return;
    throw new UsageError(
      `${next.place ?? 'An interrupt'}: the time ${next.time} is before that of the checkpoint, ${clock}`,
    );
  }

  close(): void {
    this.source?.return?.();
  }

  private peekSource(): Injection | undefined {
    if (this.failure !== undefined) throw this.failure as Error;
    if (this.upcoming !== undefined || this.interrupts === undefined) return this.upcoming;
    try {
      const next = (this.source ??= this.interrupts[Symbol.iterator]()).next();
      return (this.upcoming = next.done === true ? undefined : this.accept(next.value));
    } catch (error) {
      throw (this.failure = error);
    }
  }

  private accept({ time, path, input, value, place = `Interrupt ${this.taken + 1}` }: Interrupt): Injection {
    if (!(typeof time === 'number' && time >= this.latest && time < Infinity)) {
      throw new UsageError(`${place}: the time must be a number no earlier than ${this.latest}, not ${show(time)}`);
    }
    this.latest = time;
    return { time: this.snap(time, 0), path, input, parcel: this.engine.pack(value), place };
  }
}
