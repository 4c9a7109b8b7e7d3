import { atomic, field, type Self } from 'warpdevs';
import { busyWork } from '../busy-work.js';
import { nextSpeed, SECONDS_PER_CHANGE, SEGMENT_METRES, stoppingMetres } from './driving.js';
import {
  acknowledgementPort,
  carPort,
  copyCar,
  isSameCar,
  NOBODY,
  queryPort,
  type Acknowledgement,
  type Car,
  type Query,
} from './messages.js';

const ANSWER_SECONDS = 0.1;

const params = { isFirst: false, work: 0 };

const state = {
  car: field.value<Car | null>(() => null, { copy: copyCar, equals: isSameCar }),
  /** How far the car was from the end of the segment at the time `movedAt`. */
  metresLeft: 0,
  movedAt: 0,
  /** The latest answer of the next segment to the query of the car. */
  clearance: field.oneOf('unknown', 'go', 'wait'),
  /** Whether a query for the car must be sent at once. */
  asks: false,
  /** A crashed car whose query must be withdrawn at once. */
  withdrawsFor: field.int32(NOBODY),
  /** The cars that want to come in, in order of asking. The list is replaced, never changed. */
  askers: field.value<readonly number[]>(() => [], { copy: 'assign' }),
  promisedTo: field.int32(NOBODY),
  answerAt: Infinity,
  crashed: field.int32(),
  next: field.oneOf('query', 'leave', 'change', 'answer'),
  nextAt: Infinity,
  hash: field.int32(1),
};

type SegmentSelf = Self<typeof params, typeof state>;

function isAtItsGoal({ isFirst, car }: SegmentSelf): boolean {
  return isFirst && car !== null && car.passed === car.route.length;
}

function isFree({ car, promisedTo }: SegmentSelf): boolean {
  return car === null && promisedTo === NOBODY;
}

function move(s: SegmentSelf): void {
  if (s.car !== null) s.metresLeft = Math.max(0, s.metresLeft - s.car.speed * (s.time - s.movedAt));
  s.movedAt = s.time;
}

/** Chooses the next internal event. Of events that are due together, the one that is named first here comes first. */
function plan(s: SegmentSelf): void {
  const { car, time } = s;
  if (isFree(s) && s.askers.length > 0) s.answerAt = Math.min(s.answerAt, time + ANSWER_SECONDS);
  const queryAt = s.asks || s.withdrawsFor !== NOBODY ? time : Infinity;
  const leaveAt = car === null || car.speed === 0 ? Infinity : time + s.metresLeft / car.speed;
  const changeAt =
    car === null || nextSpeed(car, s.clearance) === car.speed ? Infinity : Math.max(time, car.steadyUntil);
  s.nextAt = Math.min(queryAt, leaveAt, changeAt, s.answerAt);
  s.next =
    s.nextAt === queryAt ? 'query' : s.nextAt === leaveAt ? 'leave' : s.nextAt === changeAt ? 'change' : 'answer';
}

/** Takes away a car's promise, or its place among the askers. */
function forget(s: SegmentSelf, car: number): void {
  if (s.promisedTo === car) s.promisedTo = NOBODY;
  if (s.askers.includes(car)) s.askers = s.askers.filter((asker) => asker !== car);
}

function handleQuery(s: SegmentSelf, { car, withdraws }: Query): void {
  forget(s, car);
  if (withdraws) return;
  s.askers = [...s.askers, car];
  s.answerAt = Math.min(s.answerAt, s.time + ANSWER_SECONDS);
}

/** Takes in a car. If there is one already, both crash and are removed. */
function admit(s: SegmentSelf, car: Car): void {
  forget(s, car.id);
  if (s.car !== null) {
    // A car that has not sent its query yet has nothing to withdraw.
    if (!isAtItsGoal(s) && (!s.asks || s.clearance !== 'unknown')) s.withdrawsFor = s.car.id;
    s.crashed += 2;
    s.car = null;
    s.asks = false;
    return;
  }
  s.car = car;
  s.metresLeft = SEGMENT_METRES;
  s.asks = !isAtItsGoal(s);
  s.clearance = s.asks ? 'unknown' : 'go';
}

function handleAnswer(s: SegmentSelf, { car, mayGo }: Acknowledgement): void {
  if (s.car?.id !== car) return;
  if (!mayGo && s.clearance === 'go') {
    // The light has turned red. A car that can stop gives up its turn by asking again.
    if (stoppingMetres(s.car, s.time) >= s.metresLeft) return;
    s.asks = true;
  }
  s.clearance = mayGo ? 'go' : 'wait';
}

/** A stretch of road that holds one car. */
export const Segment = atomic({
  name: 'Segment',
  params,
  inputs: { car: carPort, query: queryPort, answer: acknowledgementPort },
  outputs: { car: carPort, exit: carPort, query: queryPort, answer: acknowledgementPort },
  state,
  activity: (s) => +(s.car !== null),
  timeAdvance: (s) => Math.max(0, s.nextAt - s.time),
  output(s, out) {
    const { car } = s;
    if (s.next === 'answer') {
      s.askers.forEach((asker, place) => out.answer({ car: asker, mayGo: place === 0 && isFree(s) }));
    } else if (s.next === 'query') {
      if (s.withdrawsFor !== NOBODY) out.query({ car: s.withdrawsFor, axis: 0, withdraws: true });
      if (s.asks && car !== null) out.query({ car: car.id, axis: car.route.at(car.passed) ?? 0, withdraws: false });
    } else if (s.next === 'leave' && car !== null) {
      (isAtItsGoal(s) ? out.exit : out.car)(car);
    }
  },
  internal(s) {
    s.hash = busyWork(s.hash, s.work);
    move(s);
    if (s.next === 'query') {
      s.asks = false;
      s.withdrawsFor = NOBODY;
    } else if (s.next === 'answer') {
      s.answerAt = Infinity;
      if (isFree(s) && s.askers.length > 0) {
        s.promisedTo = s.askers[0];
        s.askers = s.askers.slice(1);
      }
    } else if (s.next === 'leave') {
      s.car = null;
    } else if (s.car !== null) {
      s.car.speed = nextSpeed(s.car, s.clearance);
      s.car.steadyUntil = s.time + SECONDS_PER_CHANGE;
    }
    plan(s);
  },
  external(s, inputs) {
    move(s);
    for (const query of inputs.query) handleQuery(s, query);
    for (const car of inputs.car) admit(s, car);
    for (const answer of inputs.answer) handleAnswer(s, answer);
    plan(s);
  },
});
