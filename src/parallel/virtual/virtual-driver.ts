// Runs real workers as a discrete-event simulation of a cluster. Each worker has a simulated clock, which its turns
// advance by what the cost model says, and the worker whose next turn is earliest goes next. The ring buffers are real,
// but a reader sees what was written only after a delay. Nothing depends on real time unless the cost model does.
import { createRing, RingReader, RingWriter } from '../../../native-free/threads/ring.js';
import type { Kernel } from '../../core/kernel/kernel.js';
import type { Segment } from '../../simulation/partition/protocol.js';
import { countObservedEvents, MOST_OBSERVED_EVENTS } from '../sync/pausing.js';
import type { Driver, WorkerGroup } from '../sync/worker-protocol.js';
import type { Transport } from '../transport/transport.js';
import type { CostModel } from './cost-model.js';

/** Words that were written to a ring buffer, and when its reader may see them. */
interface Packet {
  readonly words: number;
  readonly arrivalMs: number;
}

export class VirtualDriver implements Driver {
  readonly transports: readonly Transport[];
  private group!: WorkerGroup;
  /** `packets[to][from]`, the earliest first. */
  private readonly packets: Packet[][][];
  // These have an entry for each worker.
  /** When its latest turn began or ended, and how many transitions it had executed by then. */
  private readonly clocksMs: Float64Array;
  private readonly executed: Float64Array;
  private readonly nextTurnsMs: Float64Array;
  /** Whether it has more to send than there is room for. */
  private readonly hasBacklog: Uint8Array;
  private turns = 0;

  constructor(
    workers: number,
    ringBytes: number,
    private readonly costs: CostModel,
  ) {
    const each = <Item>(make: (worker: number) => Item): Item[] => Array.from({ length: workers }, (_, at) => make(at));
    const rings = each(() => each(() => createRing(ringBytes)));
    this.packets = each(() => each(() => []));
    this.clocksMs = new Float64Array(workers);
    this.executed = new Float64Array(workers);
    this.nextTurnsMs = new Float64Array(workers);
    this.hasBacklog = new Uint8Array(workers);
    this.transports = each((worker) => {
      const writers = rings[worker].map((ring) => new RingWriter(ring));
      const readers = rings.map((row) => new RingReader(row[worker]));
      return {
        writers,
        readers,
        roundMs: costs.roundMs,
        flush: () => this.flush(worker, writers),
        poll: () => this.poll(worker, readers),
        nowMs: () => this.nowMs(worker),
      };
    });
  }

  beginSegment({ sliceMs }: Segment, kernels: readonly Kernel[]): () => boolean {
    const { costs, clocksMs } = this;
    const startMs = costs.beginSegment(Math.max(...clocksMs));
    const endMs = sliceMs > 0 ? startMs + sliceMs : Infinity;
    this.turns = 0;
    this.nextTurnsMs.fill(startMs);
    return () =>
      costs.endsSegment(this.turns / kernels.length, sliceMs <= 0) ||
      clocksMs[0] >= endMs ||
      countObservedEvents(kernels) >= MOST_OBSERVED_EVENTS;
  }

  drive(group: WorkerGroup): boolean {
    this.group = group;
    while (this.giveTurn()) this.turns++;
    return true;
  }

  endSegment({ workers }: WorkerGroup): void {
    this.costs.endSegment(Math.max(...this.clocksMs));
    if (!workers.every(({ isDone }) => isDone)) throw new Error('The virtual cluster is deadlocked');
  }

  /** Returns false if no worker has anything left to wait for. */
  private giveTurn(): boolean {
    const { nextTurnsMs, clocksMs, group, costs } = this;
    let next = 0;
    for (let other = 1; other < nextTurnsMs.length; other++) if (nextTurnsMs[other] < nextTurnsMs[next]) next = other;
    if (nextTurnsMs[next] === Infinity) return false;
    const worker = group.workers[next];
    clocksMs[next] = nextTurnsMs[next];
    costs.beginTurn();
    const isBusy = group.turn(next);
    if (isBusy) clocksMs[next] += costs.endTurn(next, worker.executed - this.executed[next]);
    this.executed[next] = worker.executed;
    nextTurnsMs[next] = isBusy ? clocksMs[next] : Infinity;
    if (!worker.hasStopped) for (const queue of this.packets[next]) this.wake(next, queue[0]?.arrivalMs ?? Infinity);
    return true;
  }

  private nowMs(worker: number): number {
    const executed = this.group.workers[worker].executed - this.executed[worker];
    return this.clocksMs[worker] + this.costs.soFarMs(worker, executed);
  }

  private wake(worker: number, atMs: number): void {
    this.nextTurnsMs[worker] = Math.min(this.nextTurnsMs[worker], Math.max(atMs, this.clocksMs[worker]));
  }

  private flush(from: number, writers: readonly RingWriter[]): boolean {
    this.hasBacklog[from] = 0;
    writers.forEach((writer, to) => {
      const { position } = writer;
      if (!writer.flush()) this.hasBacklog[from] = 1;
      if (writer.position === position) return;
      const queue = this.packets[to][from];
      const arrivalMs = Math.max(this.nowMs(from) + this.costs.delayMs(from, to), queue.at(-1)?.arrivalMs ?? 0);
      queue.push({ words: (writer.position - position) | 0, arrivalMs });
      this.wake(to, arrivalMs);
    });
    return this.hasBacklog[from] === 0;
  }

  private poll(to: number, readers: readonly RingReader[]): boolean {
    const nowMs = this.nowMs(to);
    let found = false;
    this.packets[to].forEach((queue, from) => {
      while (queue.length > 0 && queue[0].arrivalMs <= nowMs) {
        found = readers[from].poll((queue.shift() as Packet).words);
        if (this.hasBacklog[from] !== 0) this.wake(from, nowMs);
      }
    });
    return found;
  }
}
