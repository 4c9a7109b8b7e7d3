import { atomic, field, port, type Self } from 'warpdevs';
import {
  acknowledgementPort,
  carPort,
  queryPort,
  type Acknowledgement,
  type Axis,
  type Car,
  type Query,
} from './messages.js';

const AXES = [0, 1] as const;

/** The query of the car that is nearest on one approach. It is `held` while its light is red. */
interface Request {
  readonly query: Query;
  readonly status: 'held' | 'forwarded' | 'granted';
}

/** A message that waits to be sent, with the axis of its port. */
type Outgoing = { readonly axis: Axis } & (
  { readonly car: Car } | { readonly query: Query } | { readonly answer: Acknowledgement }
);

type IntersectionSelf = Self<typeof Intersection>;

/** Queues a message for an output after 0 time. The lists in the state are replaced, never changed. */
function enqueue(s: IntersectionSelf, outgoing: Outgoing): void {
  s.letters = [...s.letters, outgoing];
}

/** Drops the request of an approach, and withdraws it downstream if it has been forwarded. */
function withdraw(s: IntersectionSelf, approach: Axis): void {
  const request = s.requests[approach];
  if (request !== null && request.status !== 'held') {
    enqueue(s, { axis: request.query.axis, query: { ...request.query, withdraws: true } });
  }
  s.requests = s.requests.with(approach, null);
}

function handleQuery(s: IntersectionSelf, approach: Axis, query: Query): void {
  if (query.withdraws && s.requests[approach]?.query.car !== query.car) return;
  withdraw(s, approach);
  if (query.withdraws) return;
  const isGreen = s.green === approach;
  s.requests = s.requests.with(approach, { query, status: isGreen ? 'forwarded' : 'held' });
  enqueue(s, isGreen ? { axis: query.axis, query } : { axis: approach, answer: { car: query.car, mayGo: false } });
}

function handleAnswer(s: IntersectionSelf, answer: Acknowledgement): void {
  for (const approach of AXES) {
    const request = s.requests[approach];
    if (request?.query.car !== answer.car || request.status !== 'forwarded') continue;
    if (answer.mayGo) s.requests = s.requests.with(approach, { ...request, status: 'granted' });
    enqueue(s, { axis: approach, answer });
  }
}

/**
 * Switches the lights. A car that was told to go keeps its claim on the segment beyond until it says that it can stop.
 */
function switchLights(s: IntersectionSelf): void {
  s.green = 1 - s.green;
  for (const approach of [1 - s.green, s.green] as Axis[]) {
    const request = s.requests[approach];
    if (request === null) continue;
    if (request.status !== 'granted') handleQuery(s, approach, request.query);
    else if (s.green !== approach) enqueue(s, { axis: approach, answer: { car: request.query.car, mayGo: false } });
  }
}

/**
 * Traffic lights between two roads, which pass messages on in zero time. Its ports and requests are indexed by axis.
 */
export const Intersection = atomic({
  name: 'Intersection',
  params: { x: 0, y: 0, firstSwitch: 30, greenSeconds: 30 },
  inputs: { car: port.array(carPort, 2), query: port.array(queryPort, 2), answer: port.array(acknowledgementPort, 2) },
  outputs: { car: port.array(carPort, 2), query: port.array(queryPort, 2), answer: port.array(acknowledgementPort, 2) },
  state: {
    green: field.int32(0),
    switchAt: 0,
    requests: field.value<readonly (Request | null)[]>(() => [null, null], { copy: 'assign' }),
    // These are the messages to send at once. Checkpoints hold the name of the field.
    letters: field.value<readonly Outgoing[]>(() => [], { copy: 'assign' }),
  },
  init(s) {
    s.switchAt = s.firstSwitch;
  },
  timeAdvance: (s) => (s.letters.length > 0 ? 0 : Math.max(0, s.switchAt - s.time)),
  output(s, out) {
    for (const outgoing of s.letters) {
      if ('car' in outgoing) out.car[outgoing.axis](outgoing.car);
      else if ('query' in outgoing) out.query[outgoing.axis](outgoing.query);
      else out.answer[outgoing.axis](outgoing.answer);
    }
  },
  internal(s) {
    if (s.letters.length > 0) {
      s.letters = [];
    } else {
      s.switchAt += s.greenSeconds;
      switchLights(s);
    }
  },
  external(s, inputs) {
    for (const axis of AXES) {
      for (const car of inputs.car[axis]) {
        s.requests = s.requests.with(axis, null);
        enqueue(s, { axis: car.route[car.passed], car: { ...car, passed: car.passed + 1 } });
      }
      for (const query of inputs.query[axis]) handleQuery(s, axis, query);
    }
    for (const axis of AXES) for (const answer of inputs.answer[axis]) handleAnswer(s, answer);
  },
});
