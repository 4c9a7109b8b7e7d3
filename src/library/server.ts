import { atomic, field, port, type Atomic, type Field, type Port, type RandomStream, type Self } from 'warpdevs';
import { checkCount } from './checks.js';
import { checkDuration, draw, ONE_UNIT, type Duration } from './durations.js';
import type { Job } from './generator.js';

interface Service<Item> {
  readonly item: Item;
  readonly endsAt: number;
}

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
    while (s.waiting.length > 0 && s.inService.length < s.channels) begin(s, s.waiting.shift());
  },
  external(s, inputs) {
    s.hasNews = true;
    for (const item of inputs.arrive) {
      if (s.inService.length < s.channels) begin(s, item);
      else if (s.waiting.length < s.waitingPlaces) s.waiting.push(item);
      else {
        s.turnedAway.push(item);
        s.rejected++;
      }
    }
  },
});

/** The server, typed for other messages than jobs. Every call gives the same definition. */
export function serverOf<Item>(): ServerOf<Item> {
  return AnyServer as ServerOf<Item>;
}

/** Serves jobs in order of arrival, on one or more channels that share a queue. */
export const Server = serverOf<Job>();

function begin(s: Self<typeof AnyServer>, item: unknown): void {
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
