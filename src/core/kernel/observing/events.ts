import type { FieldType } from '../../field-types/field-type.js';

/** The parameters, ports and fields of an atomic model. The ports of an array are named like `link[2]`. */
export interface ModelShape {
  /** The name of the model's definition. */
  readonly definition: string;
  /** Only the parameters that are neither objects nor functions. */
  readonly params: Readonly<Record<string, unknown>>;
  /** The input ports. `isNumeric` says whether a port was declared with `port.number()`. */
  readonly inputs: readonly { readonly name: string; readonly isNumeric: boolean }[];
  /** The output ports. */
  readonly outputs: ModelShape['inputs'];
  /** The fields of the state. A field that was declared with `field.oneOf` has its `choices`. */
  readonly fields: readonly {
    readonly name: string;
    readonly type: NonNullable<FieldType['shape']>['type'];
    readonly choices?: readonly string[];
  }[];
}

/** Something that happened to an atomic model. Values are copies, with instances of classes as plain objects. */
export interface TraceEvent {
  /** The simulated time. */
  readonly time: number;
  /** The number of the step within that instant, from 1. Before the first step it is 0. */
  readonly step: number;
  /** The dotted path of the model. */
  readonly path: string;
  /** `initial` is the state when the trace starts, and `changed` follows `setState`. */
  readonly kind: 'initial' | 'internal' | 'external' | 'confluent' | 'changed' | 'added' | 'removed';
  /** The messages that it received, by port, for the ports that have any. */
  readonly inputs: Readonly<Record<string, readonly unknown[]>>;
  /** The messages that it sent, in the same form. */
  readonly outputs: Readonly<Record<string, readonly unknown[]>>;
  /** Its state afterwards, without the random streams. */
  readonly state: Readonly<Record<string, unknown>>;
  /** The time of its next internal transition. */
  readonly next: number;
  /** Only `initial` and `added` events have this. */
  readonly shape?: ModelShape;
}

/** A port of a coupled model. */
export interface CoupledPort {
  readonly path: string;
  readonly isInput: boolean;
  readonly label: string;
}

/** A message that went through a port of a coupled model. */
export interface PortEvent extends CoupledPort {
  readonly time: number;
  readonly step: number;
  readonly value: unknown;
}

/** An event, with the place of its model or its sender in the order of creation, by which events are merged. */
export interface ObservedEvent {
  readonly order: number;
  readonly event: TraceEvent | PortEvent;
}

export function compareEvents(one: ObservedEvent, other: ObservedEvent): number {
  return one.event.time - other.event.time || one.event.step - other.event.step || one.order - other.order;
}

/** What all observers together want to see: atomic models by path pattern, and ports of coupled models. */
export interface WatchList {
  readonly patterns: readonly string[];
  readonly coupledPorts: readonly CoupledPort[];
}

/** By path pattern: a test of an atomic model's state, made after each of its transitions. */
export type StopConditions = Readonly<Record<string, (state: never, time: number) => boolean>>;

/** Interprets the answer of a stop condition. A promise is refused, since it would always count as true. */
export function conditionHolds(answer: unknown): boolean {
  if (answer instanceof Promise) throw new TypeError('a stop condition must not be async here');
  return Boolean(answer);
}
