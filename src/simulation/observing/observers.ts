import { decodeValue, encodeValue } from '../../core/copying/msgpack.js';
import {
  compareEvents,
  type ObservedEvent,
  type PortEvent,
  type TraceEvent,
  type WatchList,
} from '../../core/kernel/observing/events.js';
import { matchesPort } from '../../core/kernel/observing/port-events.js';
import type { VirtualTime } from '../../core/kernel/virtual-time.js';
import { isRecord } from '../../core/names.js';
import { PathPatterns } from '../../core/structure/path-patterns.js';
import type { Checkpoint } from '../../core/checkpoints/format.js';
import { wait, type Task } from '../control/task.js';
import { demand } from '../options/checks.js';
import type { WorkerPool } from '../partition/worker-pool.js';
import type { Tracer } from '../../core/tracing/tracer.js';
import { checkSelection, Observer, type Observation, type Selection } from './observer.js';

/** A tracer or an observer. */
export interface Listener {
  readonly list: WatchList;
  readonly patterns: PathPatterns;
  readonly tracer?: Tracer;
  readonly event: (event: TraceEvent) => void;
  readonly portEvent?: (portEvent: PortEvent) => void;
}

/** The tracers and the observers of a simulation. They receive committed events, in the same order on any engine. */
export class Observers {
  private resumed: { unclaimed: Checkpoint['tracers'][0][]; at: VirtualTime } | undefined = undefined;
  private listeners: readonly Listener[] = [];

  constructor(private readonly pool: WorkerPool) {}

  get isEmpty(): boolean {
    return this.listeners.length === 0;
  }

  /** Keeps what tracers saved in a checkpoint. One that is added before the run moves on carries on from that. */
  resume(saved: Checkpoint['tracers'], at: VirtualTime): void {
    this.resumed = { unclaimed: [...saved], at };
  }

  /** All of them are checked before any is started. */
  *addTracers(tracers: readonly Tracer[], now: VirtualTime): Task<Listener[]> {
    const listeners = tracers.map((tracer) => {
      demand(
        isRecord(tracer) && typeof tracer.event === 'function',
        'A tracer',
        'an object with an event method',
        tracer,
      );
      const patterns = new PathPatterns(tracer.models ?? ['']);
      return {
        list: { patterns: patterns.patterns, coupledPorts: [] },
        patterns,
        tracer,
        event: (event: TraceEvent) => tracer.event(event),
      };
    });
    if (listeners.length === 0) return [];
    const root = yield* wait(this.pool.first.checkPatterns(listeners.flatMap(({ list }) => list.patterns)));
    const { unclaimed, at } = this.resumed ?? {};
    const isResumed = unclaimed !== undefined && at?.time === now.time && at.step === now.step;
    for (const listener of listeners) {
      const index = isResumed ? unclaimed.findIndex(([name]) => name === (listener.tracer.name ?? '')) : -1;
      const saved = isResumed && index >= 0 ? decodeValue(unclaimed.splice(index, 1)[0][1]) : undefined;
      listener.tracer.start?.({ root, isResumed, saved });
      yield* this.add(listener, index < 0 ? now : undefined);
    }
    return listeners;
  }

  *addObserver(
    pattern: string,
    selection: Selection,
    callback: (observation: Observation) => void,
    now: VirtualTime,
  ): Task<Listener> {
    checkSelection(selection, callback);
    const patterns = new PathPatterns([pattern]);
    const list = yield* wait(this.pool.first.planObservation(pattern, selection));
    const observer = new Observer(pattern, selection, callback);
    const listener: Listener = {
      list,
      patterns: list.patterns.length > 0 ? patterns : new PathPatterns([]),
      event: (event) => observer.event(event),
      portEvent: (portEvent) =>
        list.coupledPorts.some((wanted) => matchesPort(wanted, portEvent)) && observer.portEvent(portEvent),
    };
    yield* this.add(listener, selection.fields === undefined ? undefined : now);
    return listener;
  }

  *remove(...leaving: readonly Listener[]): Task<void> {
    const closing = this.listeners.filter((listener) => leaving.includes(listener));
    if (closing.length === 0) return;
    this.listeners = this.listeners.filter((listener) => !leaving.includes(listener));
    closeAll(closing);
    yield* this.publishList();
  }

  /** For a reset: the traces end, and the observers see the first states again. */
  *restart(now: VirtualTime): Task<void> {
    this.resumed = undefined;
    yield* this.remove(...this.listeners.filter(({ tracer }) => tracer !== undefined));
    for (const listener of this.listeners) yield* this.sendInitialEvents(listener, now);
  }

  /** Takes a list of events from each kernel, and merges them. */
  notify(lists: readonly (readonly ObservedEvent[])[]): void {
    const observedEvents = lists.length === 1 ? lists[0] : lists.flat().sort(compareEvents);
    // Tracers go first, since an observer may save a checkpoint, and the traces must then have all that came before.
    for (const isTracer of [true, false]) {
      for (const { event } of observedEvents) {
        for (const listener of this.listeners) {
          if ((listener.tracer !== undefined) !== isTracer) continue;
          if (!('kind' in event)) listener.portEvent?.(event);
          else if (listener.patterns.matches(event.path)) listener.event(event);
        }
      }
    }
  }

  flush(): void {
    for (const { tracer } of this.listeners) tracer?.flush?.();
  }

  save(): Checkpoint['tracers'] {
    return this.listeners.flatMap(({ tracer }) =>
      tracer?.save === undefined ? [] : [[tracer.name ?? '', encodeValue(tracer.save() ?? null)] as const],
    );
  }

  /** Closes the traces. It does not call the pool, whose threads may be gone. */
  close(): void {
    const { listeners } = this;
    this.listeners = [];
    closeAll(listeners);
  }

  /** If `now` is given, the listener is first sent the present states. */
  private *add(listener: Listener, now: VirtualTime | undefined): Task<void> {
    if (now !== undefined) yield* this.sendInitialEvents(listener, now);
    this.listeners = [...this.listeners, listener];
    yield* this.publishList();
  }

  private *sendInitialEvents({ list, event }: Listener, now: VirtualTime): Task<void> {
    for (let after = -1; after < Infinity && list.patterns.length > 0;) {
      const pages = (yield* wait(this.pool.all.initialEvents(list.patterns, after, now))).flat();
      after = Math.min(...pages.map(({ lastOrder }) => lastOrder));
      for (const observed of pages.flatMap(({ observedEvents }) => observedEvents).sort(compareEvents)) {
        if (observed.order <= after) event(observed.event as TraceEvent);
      }
    }
  }

  private *publishList(): Task<void> {
    const lists = this.listeners.map(({ list }) => list);
    const coupledPorts = lists.flatMap((list) => list.coupledPorts);
    yield* wait(this.pool.all.watch({ patterns: lists.flatMap(({ patterns }) => patterns), coupledPorts }));
  }
}

/** A tracer that fails to close does not keep the others open. */
function closeAll(listeners: readonly Listener[]): void {
  const errors: unknown[] = [];
  for (const { tracer } of listeners) {
    try {
      tracer?.close?.();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors[0];
}
