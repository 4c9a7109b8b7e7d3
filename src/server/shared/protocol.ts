// Everything that the server sends to a page. The views know nothing else of a simulation.
//
// A scene is what one view shows of one instant. A track is a field or a port whose every event is collected, and a
// sample is one such event. A film is the series of past scenes of one view. Several of these types are also stored, as
// `runs/recording.ts` and `runs/run-store.ts` say, so their keys must not be renamed.
import type { ParallelReport } from '../../parallel/report.js';
import type { Report } from '../../simulation/api/report.js';
import type { RunSpec, TrackSpec } from './requests.js';
import type { FormOption } from './run-options.js';

const ACTIVE_STATES = ['queued', 'starting', 'paused', 'running'] as const;
export const RUN_STATES = [...ACTIVE_STATES, 'done', 'failed', 'cancelled', 'interrupted'] as const;

export type RunState = (typeof RUN_STATES)[number];

export function isFinished(state: RunState): boolean {
  return !ACTIVE_STATES.some((active) => active === state);
}

/** Names from models travel in lists of pairs and never as keys, so that a name such as `__proto__` is harmless. */
export type Pairs<Value = string> = readonly (readonly [string, Value])[];

/** What the served folder offers. */
export interface Catalogue {
  readonly folder: string;
  readonly builtIn: readonly string[];
  readonly models: readonly string[];
  /** Files of code, which may export components for diagrams. */
  readonly sources: readonly string[];
  /** Recordings and CD++ logs. */
  readonly replays: readonly string[];
  readonly palettes: readonly string[];
  /** The fields for the engine's options, in the form that starts a run. */
  readonly options: readonly FormOption[];
  /** Whether the folder has more files than were looked at. */
  readonly isCut: boolean;
}

export interface ModelDescription {
  readonly description: string;
  readonly params: Pairs<number | boolean | string>;
  /** Values for the form to start with, in place of the defaults. */
  readonly suggested?: Pairs;
  readonly until?: number;
}

/** How far a run has come: its time, the time of its next event, and its end time. */
export interface Clock {
  readonly time: number;
  readonly next: number;
  readonly end: number;
  readonly transitions: number;
}

export const INITIAL_CLOCK: Clock = { time: 0, next: Infinity, end: Infinity, transitions: 0 };

export interface Failure {
  readonly message: string;
  readonly isUsage?: boolean;
  readonly path?: string;
  readonly time?: number;
  /** The lines of the stack trace that are in the user's files. */
  readonly frames?: readonly string[];
}

/** The results of a run that is done. */
export interface Outcome {
  readonly params: ModelDescription['params'];
  readonly report: Report | ParallelReport;
  readonly summary: { readonly json: string; readonly rows: Pairs };
}

export interface RunStatus {
  readonly id: string;
  readonly spec: RunSpec;
  readonly createdAt: number;
  /** Whether the model was sent with the run, instead of being a file of the served folder. */
  readonly isUploaded: boolean;
  readonly state: RunState;
  readonly clock: Clock;
  readonly failure?: Failure;
  readonly outcome?: Outcome;
}

/** A run's status, with what only the holder of the control token may see. */
export interface RunEntry extends RunStatus {
  readonly watchToken: string;
  /** The end of what the model has printed. */
  readonly printed: string;
}

/** One value of each cell that a view can show, such as a field. */
export interface Channel {
  readonly name: string;
  /** The names that the values stand for, if they are not quantities. */
  readonly choices?: readonly string[];
}

/** Cells in any number of dimensions. Their values come in row-major order. */
export interface Grid {
  readonly name: string;
  readonly shape: readonly number[];
  /** Which of the first two coordinates runs from left to right. */
  readonly across: 0 | 1;
  readonly channels: readonly Channel[];
  /** What comes before `_3_7` in the path of a cell. A recording does not have it. */
  readonly stem?: string;
}

/**
 * The colour of the values from `low` up to, but not including, `high`. If the two are equal, it is for that one value.
 */
export interface ColourBand {
  readonly low: number;
  readonly high: number;
  /** The colour, as `#rrggbb`. */
  readonly colour: string;
}

/**
 * The streets of the city benchmark. A road leaves the corner (x, y) along an axis, and holds at most `segments` cars.
 */
export interface CityPlan {
  readonly size: number;
  readonly district: number;
  readonly segments: number;
  readonly roads: readonly (readonly [x: number, y: number, toX: number, toY: number, hasHome: boolean])[];
}

/** What does not change during a run. */
export interface RunInfo {
  readonly name: string;
  readonly atomics: number;
  readonly workers: number;
  readonly isReplay: boolean;
  /** Whether the model's structure can change. */
  readonly isDynamic?: boolean;
  /** Whether the model is a diagram. */
  readonly isDrawn?: boolean;
  readonly grids: readonly Grid[];
  /** The colours for the first channel of each grid. */
  readonly palette?: readonly ColourBand[];
  readonly timeUnit?: string;
  readonly city?: CityPlan;
}

export interface Track extends TrackSpec {
  readonly id: number;
}

/** Events of tracks in their order, as the bytes of typed arrays. The value of a text is its index in `texts`. */
export interface SampleBatch {
  readonly count: number;
  /** `tracks` and `steps` are Uint32. */
  readonly tracks: Uint8Array;
  readonly steps: Uint8Array;
  /** `times` and `values` are Float64. */
  readonly times: Uint8Array;
  readonly values: Uint8Array;
  readonly isText: Uint8Array;
  readonly texts: readonly string[];
}

/** The state of a parallel run's workers at one moment. */
export interface WorkerReading {
  readonly gvt: number;
  readonly relocations: number;
  /** The counts are totals since the start of the run. */
  readonly workers: readonly {
    readonly time: number;
    readonly models: number;
    readonly committed: number;
    readonly executed: number;
    readonly rollbacks: number;
  }[];
}

/** A message that has passed a port. */
export interface Sent {
  readonly path: string;
  readonly isInput: boolean;
  readonly port: string;
  readonly text: string;
}

/** The content of each kind of scene. */
export interface Scenes {
  readonly cells: { readonly bytesPerValue: 1 | 4 | 8; readonly values: Uint8Array };
  /**
   * `shares` and `speeds` are Float32, by road segment: how far along it the car is, or NaN for no car, and the car's
   * speed. `greenAxes` has a byte for each corner.
   */
  readonly city: { readonly shares: Uint8Array; readonly speeds: Uint8Array; readonly greenAxes: Uint8Array };
  readonly workers: { readonly sync: string; readonly readings: readonly WorkerReading[] };
  readonly state: { readonly fields: Pairs; readonly next?: number };
  readonly boxes: {
    readonly atomics: Pairs<{ readonly phase: string; readonly next: number }>;
    /** The number of the latest slice of the run, whose messages are in `sent`. */
    readonly advance: number;
    readonly sent: readonly Sent[];
  };
}

export type Scene<Kind extends keyof Scenes> = Scenes[Kind] & { readonly time: number };

/** A model, as the tree and the structure view show it. */
export interface Box {
  readonly path: string;
  readonly name: string;
  readonly definition: string;
  readonly isAtomic: boolean;
  readonly atomics: number;
  /** The model's index among its siblings. */
  readonly position: number;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
}

/** One model, with a page of its components and the couplings between them. An end at -1 is the model's own port. */
export interface Level extends Box {
  readonly fields: readonly string[];
  readonly total: number;
  readonly components: readonly Box[];
  readonly couplings: readonly (readonly [from: number, port: string, to: number, port: string])[];
  /** The number of couplings that start at a model that is shown, and are left out. */
  readonly otherCouplings: number;
}

/** The answer to each kind of `Question`. */
export interface Answers {
  readonly level: Level;
  readonly search: { readonly matches: readonly Box[]; readonly isCut: boolean };
  /** The texts of the diagrams as the run started, by path. The model's own is first. */
  readonly diagrams: Pairs;
  readonly replay: Uint8Array;
}

/** The parts of a frame or an update that are sent only when they have changed. */
export interface RunDetails {
  readonly info?: RunInfo;
  readonly tracks?: readonly Track[];
  readonly printed?: string;
}

/** What a page needs to catch up with a run. It gets the next update only when it has drawn this one. */
export interface Update extends RunDetails {
  readonly type: 'update';
  /** This changes with each reset, and the page must then discard what it got before. */
  readonly epoch: number;
  readonly status: RunStatus;
  /** Whether there is a simulation to ask and to steer, and not just a recording. */
  readonly isLive: boolean;
  readonly watchToken?: string;
  readonly governor: boolean;
  /** Whether the run waits for this page. */
  readonly isAwaited: boolean;
  readonly speed?: number;
  readonly observers: number;
  /** The scenes that are new to this page, packed, by key. */
  readonly scenes: Pairs<Uint8Array>;
  /** The number of past scenes that can be replayed, by key. */
  readonly films: Pairs<number>;
  readonly samples: readonly Uint8Array[];
  /** The number of events that the server had dropped before this page could take them. */
  readonly missed: number;
}

/** The reply to the question or the command that had this id. */
export interface Reply {
  readonly type: 'reply';
  readonly id: number;
  readonly answer?: unknown;
  readonly error?: string;
}
