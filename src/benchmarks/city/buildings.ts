import { atomic, field, KEEP_SCHEDULE } from 'warpdevs';
import { acknowledgementPort, carPort, queryPort, type Car } from './messages.js';

/** The plan of one car. */
export interface Trip extends Pick<Car, 'id' | 'route' | 'preferredSpeed' | 'acceleration' | 'braking'> {
  /** The earliest time at which the car leaves. */
  readonly time: number;
}

/** Sends its cars, one after the other, into the first segment of its road. */
export const Home = atomic({
  name: 'Home',
  params: { trips: [] as readonly Trip[] },
  inputs: { answer: acknowledgementPort },
  outputs: { car: carPort, query: queryPort },
  state: { phase: field.oneOf('idle', 'asking', 'leaving'), departed: field.int32() },
  timeAdvance(s) {
    if (s.phase !== 'idle') return s.phase === 'leaving' ? 0 : Infinity;
    return Math.max(0, (s.trips.at(s.departed)?.time ?? Infinity) - s.time);
  },
  output(s, out) {
    const { id, route, preferredSpeed, acceleration, braking } = s.trips[s.departed];
    if (s.phase === 'idle') return out.query({ car: id, axis: 0, withdraws: false });
    out.car({
      id,
      route,
      preferredSpeed,
      acceleration,
      braking,
      departedAt: s.time,
      passed: 0,
      speed: 0,
      steadyUntil: 0,
    });
  },
  internal(s) {
    if (s.phase === 'leaving') s.departed++;
    s.phase = s.phase === 'idle' ? 'asking' : 'idle';
  },
  external(s, inputs) {
    const id = s.trips.at(s.departed)?.id;
    if (s.phase !== 'asking' || ![...inputs.answer].some(({ car, mayGo }) => car === id && mayGo)) return KEEP_SCHEDULE;
    s.phase = 'leaving';
  },
});

/** Counts the cars that arrive, and adds up their travel times. */
export const Office = atomic({
  name: 'Office',
  inputs: { car: carPort },
  state: { arrived: field.int32(), travelSeconds: 0 },
  external(s, inputs) {
    for (const { departedAt } of inputs.car) {
      s.arrived++;
      s.travelSeconds += s.time - departedAt;
    }
  },
});
