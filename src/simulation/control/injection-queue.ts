import { Hash } from '../../../native-free/hash.js';
import { hashValue } from '../../core/copying/hash-value.js';
import { encodeValue } from '../../core/copying/msgpack.js';
import { explaining, show, UsageError } from '../../core/errors.js';
import type { TimeGrid } from '../../core/kernel/step/time-grid.js';
import type { Checkpoint } from '../../core/checkpoints/format.js';
import { demand } from '../options/checks.js';
import type { Interrupt } from '../options/types.js';
import type { ExternalMessage } from '../partition/messages.js';
import type { WorkerPool } from '../partition/worker-pool.js';

export interface Injection extends ExternalMessage {
  readonly time: number;
  readonly place?: string;
}

/** Messages from outside that wait for their time: injected ones, and interrupts, which are read as needed. */
export class InjectionQueue {
  /** In order of time, and then of arrival. The messages before `head` have been delivered. */
  private queue: Injection[] = [];
  private head = 0;
  private source: Iterator<Interrupt> | undefined = undefined;
  private upcoming: Injection | undefined = undefined;
  private taken = 0;
  /** A hash of the interrupts that were taken, by which a checkpoint recognizes them, and that of the next one. */
  private readonly hash = new Hash();
  private upcomingHash = new Hash();
  private latest = 0;
  /** What the source threw. It then looks finished, which must not pass for a proper end. */
  private failure: unknown = undefined;

  constructor(
    private readonly pool: WorkerPool,
    private readonly interrupts: Iterable<Interrupt> | undefined,
    private readonly grid: TimeGrid | undefined,
  ) {}

  add(injection: Injection): void {
    const { queue } = this;
    let at = queue.length;
    while (at > this.head && queue[at - 1].time > injection.time) at--;
    queue.splice(at, 0, injection);
  }

  nextTime(): number {
    return Math.min(this.queue.at(this.head)?.time ?? Infinity, this.peekSource()?.time ?? Infinity);
  }

  /** All messages of the next time. They stay in the queue until they are dropped. */
  nextBatch(): Injection[] {
    const time = this.nextTime();
    try {
      while (this.peekSource()?.time === time) this.add(this.takeUpcoming());
    } catch {
      // The interrupts before a wrong one are still delivered. The next look at the source throws its error again.
    }
    let end = this.head;
    while (end < this.queue.length && this.queue[end].time === time) end++;
    return this.queue.slice(this.head, end);
  }

  remove(injection: Injection): void {
    this.queue.splice(this.queue.indexOf(injection, this.head), 1);
  }

  drop(count: number): void {
    if (2 * (this.head += count) < this.queue.length) return;
    this.queue = this.queue.slice(this.head);
    this.head = 0;
  }

  save(): Pick<Checkpoint, 'injections' | 'interruptsTaken' | 'interruptsHash'> {
    const injections = this.queue.slice(this.head).map(({ time, path, input, content }) => {
      const context = `Cannot save the message that is injected into ${show(input)} at time ${time}`;
      const bytes = 'bytes' in content ? content.bytes : explaining(context, () => encodeValue(content.value));
      return { time, path, input, bytes };
    });
    return { injections, interruptsTaken: this.taken, interruptsHash: [...this.hash.words] };
  }

  restore({ injections, interruptsTaken, interruptsHash, clock }: Checkpoint): void {
    this.queue = injections.map(({ bytes, ...address }) => ({ ...address, content: { bytes } }));
    while (this.taken < interruptsTaken && this.peekSource() !== undefined) this.takeUpcoming();
    if (this.interrupts !== undefined && this.hash.words.join() !== interruptsHash.join()) {
      throw new UsageError(
        `The interrupts do not begin with the ${interruptsTaken} that the run had used before its checkpoint`,
      );
    }
    this.taken = interruptsTaken;
    this.hash.words.set(interruptsHash);
    const next = this.peekSource();
    if (next === undefined || next.time >= clock) return;
    throw new UsageError(
      `${next.place ?? 'An interrupt'}: the time ${next.time} is before that of the checkpoint, ${clock}`,
    );
  }

  checkRereadable(): void {
    if (this.source === undefined || (this.source as unknown) !== this.interrupts) return;
    throw new UsageError(
      'reset() cannot read the interrupts again, since they are an iterator. Give a list, or another iterable',
    );
  }

  close(): void {
    this.source?.return?.();
  }

  private takeUpcoming(): Injection {
    const { upcoming } = this;
    this.upcoming = undefined;
    this.hash.addHash(this.upcomingHash);
    this.taken++;
    return upcoming as Injection;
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
    hashValue((this.upcomingHash = new Hash()), [time, path, input, value]);
    return { time: this.grid?.nearest(time) ?? time, path, input, content: this.pool.pack(value), place };
  }
}

/** Checks the time that a user gave for an injection, and snaps it to the resolution. */
export function injectionTime(time: number, now: number, grid: TimeGrid | undefined): number {
  const exact = typeof time === 'number' ? Math.max(time, grid?.correctRounding(time) ?? time) : NaN;
  demand(
    exact >= now && exact < Infinity,
    'The time of an injection',
    `a number no earlier than the clock, ${now}`,
    time,
  );
  return grid?.nearestFrom(grid.correctRounding(now), exact) ?? exact;
}
