// What passes between the server and the thread that runs one simulation.
import type { NatsOptions } from '../../nats/options.js';
import type { FileTask } from '../shared/editor-protocol.js';
import type { Clock, RunDetails, Failure, Outcome, Reply } from '../shared/protocol.js';
import type { Command, Question, RunSpec, SceneSpec, TrackSpec } from '../shared/requests.js';

export interface Assignment {
  readonly path: string;
  /** The one that is served, as a real path. */
  readonly folder: string;
  /** It has one of these two. */
  readonly task?: FileTask;
  readonly spec?: RunSpec;
  readonly tracks?: readonly TrackSpec[];
  readonly speed?: number;
  /** For a run that has several workers. */
  readonly cluster?: NatsOptions;
}

/** What the Governor holds a run for: nothing, instants with tracked events, or every instant. */
export type HoldMode = 'none' | 'samples' | 'instants';

export type SessionRequest =
  Exclude<Question, { readonly verb: 'replay' }> | Exclude<Command, { readonly verb: 'reset' | 'governor' }>;

export type ToSession =
  | { readonly type: 'request'; readonly id: number; readonly request: SessionRequest }
  | { readonly type: 'subscription'; readonly hold: HoldMode; readonly scenes: readonly SceneSpec[] }
  | { readonly type: 'release'; readonly sequence: number };

export interface PackedSamples {
  readonly count: number;
  readonly bytes: Uint8Array;
}

export interface PackedScene {
  readonly spec: SceneSpec;
  readonly time: number;
  readonly bytes: Uint8Array;
}

/** How things stand, and what has happened since the frame before. */
export interface Frame extends RunDetails {
  readonly state: 'paused' | 'running' | 'done' | 'failed';
  readonly clock: Clock;
  readonly scenes: readonly PackedScene[];
  readonly samples?: PackedSamples;
  /** In the first frame of a recording: the events that it lacks at its start. */
  readonly dropped?: number;
  readonly failure?: Failure;
  readonly outcome?: Outcome;
}

export type FromSession =
  | Reply
  | { readonly type: 'frame'; readonly sequence: number; readonly frame: Frame }
  | { readonly type: 'result'; readonly result: unknown }
  /** The last that it says. */
  | { readonly type: 'end'; readonly failure: Failure };
