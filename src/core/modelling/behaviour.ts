// The functions of an atomic model, and the types of what they are given.
import type { RandomStream } from '../../../native-free/random-stream.js';
import type { Field, Fields } from './fields.js';
import type { Port, PortArray, Ports } from './ports.js';

/**
 * Return this from `external` to leave the pending internal event exactly where it is. Otherwise the time advance is
 * asked again, and counts from the external transition.
 */
export const KEEP_SCHEDULE: unique symbol = Symbol.for('warpdevs.KEEP_SCHEDULE');

/**
 * The messages that reached one input port in one step. They are ordered by their senders' order of creation, and then
 * by order of sending. A bag can be iterated, and is valid only during the transition that it was given to.
 */
export interface Bag<Message> extends Iterable<Message> {
  /** The number of messages, which may be 0. */
  readonly length: number;
  /** Returns one message. A negative index counts from the end, and an index past either end gives undefined. */
  at(index: number): Message;
}

/** The type of the value that a declared field holds. */
type ValueOf<Declared> =
  Declared extends Field<infer Value>
    ? Value
    : Declared extends number
      ? number
      : Declared extends boolean
        ? boolean
        : string;

/** The values of the declared fields, by name. */
export type State<Declared extends Fields> = { -readonly [Name in keyof Declared]: ValueOf<Declared[Name]> };

/** A copy of a state, in which a random stream appears as the four integers of its generator. */
export type PlainState<Declared extends Fields> = {
  -readonly [Name in keyof Declared]: Declared[Name] extends Field<RandomStream> ? number[] : ValueOf<Declared[Name]>;
};

/** What `s` has besides fields and parameters. A field or a parameter of the same name takes the place of a member. */
type Context = {
  /** The current simulated time. */
  readonly time: number;
  /** The names from below the root down to this instance, joined by dots. */
  readonly path: string;
  /** Returns whether the clock has reached `time`, after rounding it to the run's resolution as event times are. */
  isDue(time: number): boolean;
};

/** The type of `s` for the given parameters and declared fields. */
export type SelfOf<Params, Declared extends Fields> = State<Declared> &
  Readonly<Params> &
  Omit<Context, keyof Params | keyof Declared>;

/** The inputs of a transition: a {@link Bag} for each input port, or an array of bags for a port array. */
export type Inputs<Declared extends Ports> = {
  readonly [Name in keyof Declared]: BagsOf<Declared[Name]>;
};

/** The bag of a port, or the bags of a port array. */
type BagsOf<Declared> =
  Declared extends PortArray<infer Message>
    ? readonly Bag<Message>[]
    : Declared extends Port<infer Message>
      ? Bag<Message>
      : never;

/** The type of `out`: a function that sends a message for each output port, or an array of them for a port array. */
export type Outputs<Declared extends Ports> = {
  readonly [Name in keyof Declared]: SendersOf<Declared[Name]>;
};

/** The sending function of a port, or those of a port array. */
type SendersOf<Declared> =
  Declared extends PortArray<infer Message>
    ? readonly ((message: Message) => void)[]
    : Declared extends Port<infer Message>
      ? (message: Message) => void
      : never;

/** What a transition with input may return. */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- a function that returns nothing must fit too
type KeepOrNothing = typeof KEEP_SCHEDULE | void;

/** The functions of an atomic model. Each may be left out. */
export interface Behaviour<S, In extends Ports, Out extends Ports> {
  /** Runs once for each instance, before its first time advance. */
  readonly init?: (s: S) => void;
  /** Returns the time from the latest transition to the next internal one. The default is `Infinity`. */
  readonly timeAdvance?: (s: Readonly<S>) => number;
  /** Replaces `timeAdvance`, and returns the time on the clock at which the next internal transition is due. */
  readonly nextEventTime?: (s: Readonly<S>) => number;
  /** Sends messages by calling `out`. It runs just before each internal or confluent transition. */
  readonly output?: (s: Readonly<S>, out: Outputs<Out>) => void;
  /** The transition of a model that is due and has no input. */
  readonly internal?: (s: S) => void;
  /**
   * The transition of a model that has input and is not due. `elapsed` is the time since its latest transition. It may
   * return {@link KEEP_SCHEDULE}. By default, the input is ignored and the schedule is kept.
   */
  readonly external?: (s: S, inputs: Inputs<In>, elapsed: number) => KeepOrNothing;
  /**
   * The transition of a model that is due and has input. The default is `internal`, then `external` with `elapsed` 0.
   */
  readonly confluent?: (s: S, inputs: Inputs<In>, elapsed: number) => KeepOrNothing;
  /**
   * Returns the model's own measure of the work in the transition that it has just made, which can guide its placement
   * on workers. `before` is what `activityBefore` returned, or 0.
   */
  readonly activity?: (s: Readonly<S>, before: number) => number;
  /** Runs before each measured transition, and returns a number for `activity`. */
  readonly activityBefore?: (s: Readonly<S>) => number;
}

/** The changes of structure that an atomic model can make in its function `restructure`. */
export interface Changes<Params = Record<string, number>> {
  /** Adds or removes ports, by setting a parameter that sizes a port array. Removed ports lose their couplings. */
  resize(param: keyof Params & string, size: number): void;
  /** Passes any data to the nearest enclosing coupled model that has called `onRequest`. */
  request(request: unknown): void;
}

/** The keys of an atomic model's specification that are functions. */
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
