import { atomic, field, port, type Atomic, type Field, type Port, type RandomStream, type Self } from 'warpdevs';
import { checkCount } from './checks.js';
import { checkDuration, draw, ONE_UNIT, type Duration } from './durations.js';
import type { Job } from './generator.js';

/** An item that is being served. */
interface Service<Item> {
  /** The message that arrived. */
  readonly item: Item;
  /** The time at which it departs. */
  readonly endsAt: number;
}

/** The definition of a {@link Server} for messages of the type `Item`. */
type ServerOf<Item> = Atomic<
  { service: Duration<Item>; channels: number; waitingPlaces: number },
  { arrive: Port<Item> },
  { depart: Port<Item>; reject: Port<Item>; size: Port<number> },
  {
    waiting: Field<Item[]>;
    inService: Field<Service<Item>[]>;
    turnedAway: Field<Item[]>;
    hasNews: boolean;
    served: number;
    rejected: number;
    rng: Field<RandomStream>;
  }
>;

const AnyServer: ServerOf<unknown> = atomic({
  name: 'Server',
  params: { service: ONE_UNIT, channels: 1, waitingPlaces: Infinity },
  inputs: { arrive: port() },
  outputs: { depart: port(), reject: port(), size: port.number() },
  state: {
    waiting: field.value<unknown[]>(() => []),
    // These are in the order in which they end.
    inService: field.value<Service<unknown>[]>(() => []),
    turnedAway: field.value<unknown[]>(() => []),
    // Arrivals are announced in a step of their own, in which nothing departs.
    hasNews: false,
    served: 0,
    rejected: 0,
    rng: field.random(),
  },
  init(s) {
    checkDuration('service', s.service);
    checkCount('channels', s.channels, 1);
    checkCount('waitingPlaces', s.waitingPlaces, 0);
  },
  timeAdvance(s) {
    if (s.hasNews) return 0;
    return s.inService.length === 0 ? Infinity : Math.max(0, s.inService[0].endsAt - s.time);
  },
  output(s, out) {
    const leaving = s.hasNews ? 0 : countEndingFirst(s);
    for (let index = 0; index < leaving; index++) out.depart(s.inService[index].item);
    for (const item of s.turnedAway) out.reject(item);
    out.size(s.waiting.length + s.inService.length - leaving);
  },
  internal(s) {
    if (s.hasNews) {
      s.hasNews = false;
      if (s.turnedAway.length > 0) s.turnedAway = [];
      return;
    }
    s.served += s.inService.splice(0, countEndingFirst(s)).length;
    while (s.waiting.length > 0 && s.inService.length < s.channels) startService(s, s.waiting.shift());
  },
  external(s, inputs) {
    s.hasNews = true;
    for (const item of inputs.arrive) {
      if (s.inService.length < s.channels) startService(s, item);
      else if (s.waiting.length < s.waitingPlaces) s.waiting.push(item);
      else {
        s.turnedAway.push(item);
        s.rejected++;
      }
    }
  },
});

/** Returns {@link Server}, typed for messages other than jobs. Every call returns the same definition. */
export function serverOf<Item>(): ServerOf<Item> {
  return AnyServer as ServerOf<Item>;
}

/**
 * An atomic model of a queue with one or more channels, which serves jobs in order of arrival. Jobs come in on
 * `arrive`, and leave on `depart`, or on `reject` if the queue is full. After arrivals and departures, `size` sends the
 * number of jobs that are waiting or in service. Its state has the counts `served` and `rejected`, and the list
 * `waiting`.
 *
 * - `service`: the {@link Duration} of a service. A function is also given the job. The default is 1.
 * - `channels`: how many jobs are served at once. The default is 1.
 * - `waitingPlaces`: how many jobs can wait. The default is `Infinity`.
 *
 * @example
 * ```ts
 * import { coupled, Simulation } from 'warpdevs';
 * import { Collector, Generator, Server } from 'warpdevs/library';
 *
 * const Queue = coupled('Queue', {}, (queue) => {
 *   const arrivals = queue.add('arrivals', Generator, { interval: (rng) => rng.exponential(2) });
 *   const server = queue.add('server', Server, { service: (rng) => rng.exponential(1) });
 *   queue.connect(arrivals.out.job, server.in.arrive);
 *   queue.connect(server.out.depart, queue.add('done', Collector).in.job);
 * });
 *
 * const simulation = new Simulation(Queue);
 * simulation.run({ until: 1000 });
 * console.log(simulation.stateOf('done', Collector).mean);
 * ```
 */
export const Server = serverOf<Job>();

function startService(s: Self<typeof AnyServer>, item: unknown): void {
  const { inService } = s;
  const endsAt = s.time + draw('service', s.service, s.rng, item);
  let place = inService.length;
  while (place > 0 && inService[place - 1].endsAt > endsAt) place--;
  inService.splice(place, 0, { item, endsAt });
}

function countEndingFirst({ inService }: Self<typeof AnyServer>): number {
  let count = 1;
  while (count < inService.length && inService[count].endsAt === inService[0].endsAt) count++;
  return count;
}
