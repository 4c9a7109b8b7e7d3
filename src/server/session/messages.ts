// The messages between the server and the thread that runs one simulation.
import type { NatsOptions } from '../../nats/options.js';
import type { FileTask } from '../shared/editor-protocol.js';
import type { Clock, RunDetails, Failure, Outcome, Reply } from '../shared/protocol.js';
import type { Command, Question, RunSpec, SceneSpec, TrackSpec } from '../shared/requests.js';

/** The file that a process works on. */
export interface SourceFile {
  readonly path: string;
  /** The real path of the folder that is served. */
  readonly folder: string;
}

/** Tells a process to run a model, or to play back a recording or a log. */
export interface RunAssignment extends SourceFile {
  readonly spec: RunSpec;
  /** The tracks and the speed carry over from before a reset. */
  readonly tracks: readonly TrackSpec[];
  readonly speed?: number;
  /** A run with several workers uses this cluster, if there is one. */
  readonly cluster?: NatsOptions;
}

export type Assignment = RunAssignment | (SourceFile & { readonly task: FileTask });

/** Where the Governor makes a run wait for the pages: nowhere, at instants with tracked events, or at every instant. */
export type HoldMode = 'none' | 'samples' | 'instants';

/** What the pages need of a run: the scenes that their views show, and when it must wait for them. */
export interface Subscription {
  readonly hold: HoldMode;
  readonly scenes: readonly SceneSpec[];
}

// The server itself deals with the question and the commands that are excluded here.
export type SessionQuestion = Exclude<Question, { readonly verb: 'replay' }>;
export type SessionCommand = Exclude<Command, { readonly verb: 'reset' | 'governor' }>;

export type SessionRequest =
  | { readonly type: 'question'; readonly question: SessionQuestion }
  | { readonly type: 'command'; readonly command: SessionCommand };

export type ToSession =
  | (SessionRequest & { readonly id: number })
  | (Subscription & { readonly type: 'subscription' })
  /** Acknowledges the frames up to this one, so that the run may go on. */
  | { readonly type: 'release'; readonly sequence: number };

/** A `SampleBatch` as msgpack. The server passes it on without unpacking it. */
export interface PackedSamples {
  readonly count: number;
  readonly bytes: Uint8Array;
}

/** A `Scene` as msgpack. The server passes it on without unpacking it. */
export interface PackedScene {
  readonly spec: SceneSpec;
  readonly time: number;
  readonly bytes: Uint8Array;
}

/** A session's report to the server: the run's present state, and what has happened since the previous frame. */
export interface Frame extends RunDetails {
  readonly state: 'paused' | 'running' | 'done' | 'failed';
  readonly clock: Clock;
  readonly scenes: readonly PackedScene[];
  readonly samples?: PackedSamples;
  /** Only the first frame of a recording has this: the number of events that are missing from its start. */
  readonly dropped?: number;
  readonly failure?: Failure;
  readonly outcome?: Outcome;
}

export type FromSession =
  | Reply
  | { readonly type: 'frame'; readonly sequence: number; readonly frame: Frame }
  | { readonly type: 'result'; readonly result: unknown }
  /** The thread has failed, and sends nothing more. */
  | { readonly type: 'end'; readonly failure: Failure };
