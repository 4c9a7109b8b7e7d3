import type { RandomStream } from '../../../native-free/random-stream.js';
import type { Field, Fields } from './fields.js';
import type { Port, PortArray, Ports } from './ports.js';

/** Returned from `external`, it leaves the pending event exactly where it is. */
export const KEEP_SCHEDULE: unique symbol = Symbol.for('warpdevs.KEEP_SCHEDULE');

/** The messages that reached one port in this step. It is valid only during the transition that it was given to. */
export interface Bag<Message> extends Iterable<Message> {
  readonly length: number;
  /** A negative index counts from the end. As with an array, an index past either end gives undefined. */
  at(index: number): Message;
}

type ValueOf<Declared> =
  Declared extends Field<infer Value>
    ? Value
    : Declared extends number
      ? number
      : Declared extends boolean
        ? boolean
        : string;

/** The values of the declared fields. */
export type State<Declared extends Fields> = { -readonly [Name in keyof Declared]: ValueOf<Declared[Name]> };

/** A copy of a state, in which a random stream is its four words. */
export type PlainState<Declared extends Fields> = {
  -readonly [Name in keyof Declared]: Declared[Name] extends Field<RandomStream> ? number[] : ValueOf<Declared[Name]>;
};

type Context = {
  readonly time: number;
  readonly path: string;
  /** Whether the clock has reached `time`, once that is snapped to the resolution as an event's time is. */
  isDue(time: number): boolean;
};

/** What a model's functions know as `s`. A field or parameter may take over the names `time`, `path` and `isDue`. */
export type SelfOf<Params, Declared extends Fields> = State<Declared> &
  Readonly<Params> &
  Omit<Context, keyof Params | keyof Declared>;

export type Inputs<Declared extends Ports> = {
  readonly [Name in keyof Declared]: BagsOf<Declared[Name]>;
};

type BagsOf<Declared> =
  Declared extends PortArray<infer Message>
    ? readonly Bag<Message>[]
    : Declared extends Port<infer Message>
      ? Bag<Message>
      : never;

export type Outputs<Declared extends Ports> = {
  readonly [Name in keyof Declared]: SendersOf<Declared[Name]>;
};

type SendersOf<Declared> =
  Declared extends PortArray<infer Message>
    ? readonly ((message: Message) => void)[]
    : Declared extends Port<infer Message>
      ? (message: Message) => void
      : never;

// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- a function that returns nothing must fit too
type KeepOrNothing = typeof KEEP_SCHEDULE | void;

/** The functions of an atomic model. Each may be left out. */
export interface Behaviour<S, In extends Ports, Out extends Ports> {
  readonly init?: (s: S) => void;
  readonly timeAdvance?: (s: Readonly<S>) => number;
  /** In place of `timeAdvance`: the time on the clock at which the next internal transition is due. */
  readonly nextEventTime?: (s: Readonly<S>) => number;
  readonly output?: (s: Readonly<S>, out: Outputs<Out>) => void;
  readonly internal?: (s: S) => void;
  readonly external?: (s: S, inputs: Inputs<In>, elapsed: number) => KeepOrNothing;
  readonly confluent?: (s: S, inputs: Inputs<In>, elapsed: number) => KeepOrNothing;
  /** Its own measure of a transition, which has just been made. `before` is what `activityBefore` gave, or 0. */
  readonly activity?: (s: Readonly<S>, before: number) => number;
  readonly activityBefore?: (s: Readonly<S>) => number;
}

/** What an atomic model may do in `restructure`. */
export interface Changes<Params = Record<string, number>> {
  /** Adds or removes ports, by setting a parameter that sizes a port array. Removed ports lose their couplings. */
  resize(param: keyof Params & string, size: number): void;
  /** Passes any data to the nearest enclosing model that has `onRequest`. */
  request(request: unknown): void;
}

export const FUNCTION_NAMES = [
  'init',
  'timeAdvance',
  'nextEventTime',
  'output',
  'internal',
  'external',
  'confluent',
  'restructure',
  'activityBefore',
  'activity',
] as const;

export type FunctionName = (typeof FUNCTION_NAMES)[number];
