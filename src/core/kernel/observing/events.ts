import type { FieldType } from '../../field-types/field-type.js';

/** What an atomic model looks like. The ports of an array are named like `link[2]`. */
export interface ModelShape {
  readonly definition: string;
  /** Those that are no objects or functions. */
  readonly params: Readonly<Record<string, unknown>>;
  readonly inputs: readonly { readonly name: string; readonly isNumeric: boolean }[];
  readonly outputs: ModelShape['inputs'];
  readonly fields: readonly {
    readonly name: string;
    readonly type: NonNullable<FieldType['shape']>['type'];
    readonly choices?: readonly string[];
  }[];
}

/** Something that happened to an atomic model. Values are copies, with instances of classes as plain objects. */
export interface TraceEvent {
  readonly time: number;
  /** Within that instant, from 1. Before the first step it is 0. */
  readonly step: number;
  readonly path: string;
  /** `initial` is the state when the trace starts, and `changed` follows `setState`. */
  readonly kind: 'initial' | 'internal' | 'external' | 'confluent' | 'changed' | 'added' | 'removed';
  /** The messages by port, for the ports that have any. */
  readonly inputs: Readonly<Record<string, readonly unknown[]>>;
  readonly outputs: Readonly<Record<string, readonly unknown[]>>;
  /** Afterwards, without the random streams. */
  readonly state: Readonly<Record<string, unknown>>;
  /** The time of its next internal transition. */
  readonly next: number;
  /** For `initial` and `added`. */
  readonly shape?: ModelShape;
}

/** A port of a coupled model. */
export interface CoupledPort {
  readonly path: string;
  readonly isInput: boolean;
  readonly label: string;
}

/** A message that went through a junction. */
export interface PortEvent extends CoupledPort {
  readonly time: number;
  readonly step: number;
  readonly value: unknown;
}

/** `order` is the place of the model, or of the sender, in the order of creation. */
export interface ObservedEvent {
  readonly order: number;
  readonly event: TraceEvent | PortEvent;
}

export function compareEvents(one: ObservedEvent, other: ObservedEvent): number {
  return one.event.time - other.event.time || one.event.step - other.event.step || one.order - other.order;
}

/** What anybody wants to see. */
export interface WatchList {
  readonly patterns: readonly string[];
  readonly coupledPorts: readonly CoupledPort[];
}

/** By path pattern: a test of an atomic model's state, made after each of its transitions. */
export type StopConditions = Readonly<Record<string, (state: never, time: number) => boolean>>;

/** A promise would always count as true. */
export function conditionHolds(answer: unknown): boolean {
  if (answer instanceof Promise) throw new TypeError('a stop condition must not be async here');
  return Boolean(answer);
}
