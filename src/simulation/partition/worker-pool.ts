// How the controller of a run calls its partitions. The interface is the public methods of `Partition` and its
// subclasses. `pool.all.report()` calls that method on every partition, on this thread, on others, or on a cluster.
import type { Awaitable } from '../control/task.js';
import type { SentValue } from './messages.js';
import type { Partition } from './partition.js';

/**
 * What a call means to a cluster that loses a machine, and must bring new threads to where the old ones stood. A
 * `query` is not repeated. Every `change` is repeated in order. Of a `setting`, only the latest call is. For a
 * `special` one, the replay log has a rule of its own.
 */
export type CallEffect = 'query' | 'change' | 'setting' | 'special';

export type MethodOf<Target> = {
  [Name in keyof Target]: Target[Name] extends (...args: never) => unknown ? Name : never;
}[keyof Target];

/** The compiler demands an entry for each public method, so a new one cannot be forgotten by the replay log. */
export const PARTITION_CALLS = {
  start: 'special',
  advance: 'special',
  report: 'special',
  counts: 'special',
  activityTotals: 'special',
  inject: 'change',
  changeState: 'change',
  watch: 'setting',
  setConditions: 'setting',
  checkInjection: 'query',
  checkMessageLimit: 'query',
  checkPatterns: 'query',
  countOutputs: 'query',
  describeActivity: 'query',
  eventsBeforeFailure: 'query',
  firstPause: 'query',
  identity: 'query',
  initialEvents: 'query',
  loopEvidence: 'query',
  meetsCondition: 'query',
  nextTime: 'query',
  planObservation: 'query',
  sampleStates: 'query',
  saveStates: 'query',
  structureOf: 'query',
  throwLoop: 'query',
} as const satisfies Record<MethodOf<Partition>, CallEffect>;

/** The methods of `Target`. A call to all partitions gives a list of their results, in order of partition. */
export type Calls<Target, To extends 'all' | 'first'> = {
  readonly [Name in MethodOf<Target>]: Target[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Awaitable<To extends 'all' ? Awaited<Result>[] : Awaited<Result>>
    : never;
};

export interface WorkerPool<Target = Partition> {
  readonly all: Calls<Target, 'all'>;
  /** For a question that any partition can answer, or a decision that only one may take. */
  readonly first: Calls<Target, 'first'>;
  /** Asks the segment that is under way to end soon. */
  pause(): void;
  /** Takes a user's value for a partition. Later changes to the value do not reach the result. */
  pack(value: unknown): SentValue;
}

/** An object with a function for each of the `calls`, which hands its name and its arguments to `send`. */
export function createProxy<Name extends string, Proxy>(
  calls: Record<Name, CallEffect>,
  send: (method: Name, args: unknown[]) => unknown,
): Proxy {
  const methods = Object.keys(calls) as Name[];
  return Object.fromEntries(methods.map((method) => [method, (...args: unknown[]) => send(method, args)])) as Proxy;
}
