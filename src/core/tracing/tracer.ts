import type { TraceEvent } from '../kernel/observing/events.js';

/** Receives the committed events of a run in order of time, step and model, on the thread that controls the run. */
export interface Tracer {
  /** The paths of the models to trace. A `*` stands for any part of one name. The default is all. */
  readonly models?: readonly string[];
  /** Identifies the tracer among the others in a checkpoint. */
  readonly name?: string;
  /** Runs first. `root` names a coupled root. With `saved`, the trace continues, and gets no `initial` events. */
  start?(run: { readonly root: string; readonly isResumed: boolean; readonly saved?: unknown }): void;
  /** Is called for each event of a traced model. */
  event(event: TraceEvent): void;
  /** Is called whenever a run returns. */
  flush?(): void;
  /** Returns the data that `start` is given as `saved` when the run resumes from a checkpoint. */
  save?(): unknown;
  /** Is called when the simulation is closed, to finish the trace. */
  close?(): void;
}

/** Takes the next piece of a trace's text. */
export type Write = (text: string) => void;

/** The options of the built-in trace formats. */
export interface TraceOptions {
  /** The paths of the models to trace, as in {@link Tracer}. */
  readonly models?: readonly string[];
  /** For `verbose`, `xml`, `cell` and `csv`: returns the text of a field's value, or undefined for the usual text. */
  readonly spell?: (value: unknown, field: string) => string | undefined;
  /** For `cell`: the field to show. The default is the first. */
  readonly field?: string;
  /** For `vcd`: the width of the ports other than `port.number()`. The default is 32. */
  readonly bits?: number;
  /** For `vcd`: the length of a tick, where a unit of simulated time is a second. The default is `1us`. */
  readonly timescale?: string;
}

/** Creates the tracer of one format. */
export type Format = (write: Write, options: TraceOptions) => Tracer;
