import type { TraceEvent } from '../../core/kernel/observing/events.js';

/** Is told of committed events, in order of time, step and model, on the thread that controls the run. */
export interface Tracer {
  /** The paths of the models to trace. A `*` stands for any part of one name. The default is all. */
  readonly models?: readonly string[];
  /** Tells it from other tracers in a checkpoint. */
  readonly name?: string;
  /** `root` is the name of a coupled root. If `saved` is there, the trace carries on, and gets no `initial` events. */
  start?(run: { readonly root: string; readonly isResumed: boolean; readonly saved?: unknown }): void;
  event(event: TraceEvent): void;
  /** Whenever a run returns. */
  flush?(): void;
  /** What it needs to carry on from a checkpoint. */
  save?(): unknown;
  close?(): void;
}

export type Write = (text: string) => void;

export interface TraceOptions {
  readonly models?: readonly string[];
  /** For verbose, xml, cell and csv: the text of a field's value, or undefined for the usual one. */
  readonly spell?: (value: unknown, field: string) => string | undefined;
  /** For cell: the field to show. The default is the first. */
  readonly field?: string;
  /** For vcd: the width of the ports that are no `port.number()`. The default is 32. */
  readonly bits?: number;
  /** For vcd: the tick, taking a unit of time for a second. The default is `1us`. */
  readonly timescale?: string;
}

export type Format = (write: Write, options: TraceOptions) => Tracer;
