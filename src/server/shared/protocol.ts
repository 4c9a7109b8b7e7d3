// All that the server sends. Views know nothing else of a simulation.
import type { ParallelReport } from '../../parallel/report.js';
import type { Report } from '../../simulation/api/report.js';
import type { RunSpec, TrackSpec } from './requests.js';

const ACTIVE_STATES = ['queued', 'starting', 'paused', 'running'] as const;
export const RUN_STATES = [...ACTIVE_STATES, 'done', 'failed', 'cancelled', 'interrupted'] as const;

export type RunState = (typeof RUN_STATES)[number];

export function isFinished(state: RunState): boolean {
  return !ACTIVE_STATES.some((active) => active === state);
}

export type Pairs<Value = string> = readonly (readonly [string, Value])[];

export interface Catalogue {
  readonly folder: string;
  readonly builtIn: readonly string[];
  readonly models: readonly string[];
  /** Files of code, which may export components for diagrams. */
  readonly sources: readonly string[];
  /** Recordings and logs. */
  readonly replays: readonly string[];
  readonly palettes: readonly string[];
  readonly schedulers: readonly string[];
  /** Whether the folder has more files than were looked at. */
  readonly isCut: boolean;
}

export interface ModelDescription {
  readonly description: string;
  readonly params: Pairs<number | boolean | string>;
  /** For the form to start with, in place of the defaults. */
  readonly suggested?: Pairs;
  readonly until?: number;
}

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
  /** The lines of its stack that are in the user's files. */
  readonly frames?: readonly string[];
}

export interface Outcome {
  readonly params: ModelDescription['params'];
  readonly report: Report | ParallelReport;
  readonly summary: { readonly json: string; readonly rows: Pairs };
}

export interface RunStatus {
  readonly id: string;
  readonly spec: RunSpec;
  readonly createdAt: number;
  /** Whether its model came with it, and is no file of the folder. */
  readonly isUploaded: boolean;
  readonly state: RunState;
  readonly clock: Clock;
  readonly failure?: Failure;
  readonly outcome?: Outcome;
}

/** For those who have the control token. */
export interface RunEntry extends RunStatus {
  readonly watchToken: string;
  /** The end of what its model has printed. */
  readonly printed: string;
}

export interface Channel {
  readonly name: string;
  /** What its values stand for, if they are no quantities. */
  readonly choices?: readonly string[];
}

/** Cells in any number of dimensions. Their values come in row-major order. */
export interface Grid {
  readonly name: string;
  readonly shape: readonly number[];
  /** Which of the first two coordinates runs from left to right. */
  readonly across: 0 | 1;
  readonly channels: readonly Channel[];
  /** While it is live: what comes before `_3_7` in the path of a cell. */
  readonly stem?: string;
}

/** From `low` up to, but without, `high`. If the two are equal, it is that one value. */
export interface ColourBand {
  readonly low: number;
  readonly high: number;
  /** As `#rrggbb`. */
  readonly colour: string;
}

/** A road leaves the corner (x, y) along an axis, and has `segments` cars at most. */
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
  /** Whether its structure can change. */
  readonly isDynamic?: boolean;
  /** Whether its model is a diagram. */
  readonly isDrawn?: boolean;
  readonly grids: readonly Grid[];
  /** For the first channel of each grid. */
  readonly palette?: readonly ColourBand[];
  readonly timeUnit?: string;
  readonly city?: CityPlan;
}

export interface Track extends TrackSpec {
  readonly id: number;
}

/** Events of tracks, in order, as the bytes of columns. The value of a text is its place in `texts`. */
export interface SampleBatch {
  readonly count: number;
  /** Uint32. */
  readonly tracks: Uint8Array;
  readonly steps: Uint8Array;
  /** Float64. */
  readonly times: Uint8Array;
  readonly values: Uint8Array;
  readonly isText: Uint8Array;
  readonly texts: readonly string[];
}

export interface WorkerReading {
  readonly gvt: number;
  readonly relocations: number;
  /** Counts are from the start. */
  readonly workers: readonly {
    readonly time: number;
    readonly models: number;
    readonly committed: number;
    readonly executed: number;
    readonly rollbacks: number;
  }[];
}

export interface Sent {
  readonly path: string;
  readonly isInput: boolean;
  readonly port: string;
  readonly text: string;
}

/** A scene is all that one view shows of one instant. */
export interface Scenes {
  readonly cells: { readonly bytesPerValue: 1 | 4 | 8; readonly values: Uint8Array };
  /** Float32 by segment: the share of it that its car has behind it, or NaN, and that car's speed. Bytes by corner. */
  readonly city: { readonly shares: Uint8Array; readonly speeds: Uint8Array; readonly greenAxes: Uint8Array };
  readonly workers: { readonly sync: string; readonly readings: readonly WorkerReading[] };
  readonly state: { readonly fields: Pairs; readonly next?: number };
  readonly boxes: {
    readonly atomics: Pairs<{ readonly phase: string; readonly next: number }>;
    /** The messages of the latest advance, which has this number. */
    readonly advance: number;
    readonly sent: readonly Sent[];
  };
}

export type Scene<Kind extends keyof Scenes> = Scenes[Kind] & { readonly time: number };

export interface Box {
  readonly path: string;
  readonly name: string;
  readonly definition: string;
  readonly isAtomic: boolean;
  readonly atomics: number;
  /** Among its siblings. */
  readonly position: number;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
}

/** One model, and some of its components with the couplings between them. An end at -1 is the model's own port. */
export interface Level extends Box {
  readonly fields: readonly string[];
  readonly total: number;
  readonly components: readonly Box[];
  readonly couplings: readonly (readonly [from: number, port: string, to: number, port: string])[];
  /** Those that start at what is shown, and are left out. */
  readonly otherCouplings: number;
}

export interface Answers {
  readonly level: Level;
  readonly search: { readonly matches: readonly Box[]; readonly isCut: boolean };
  /** Their texts as the run started, by path. The model's own is first. */
  readonly diagrams: Pairs;
  readonly replay: Uint8Array;
}

export interface RunDetails {
  readonly info?: RunInfo;
  readonly tracks?: readonly Track[];
  readonly printed?: string;
}

/** A page gets the next one only when it has drawn this one. */
export interface Update extends RunDetails {
  readonly type: 'update';
  /** It changes with each reset, and all that came before is then void. */
  readonly epoch: number;
  readonly status: RunStatus;
  /** Whether there is a simulation to ask and to steer, and not just its recording. */
  readonly isLive: boolean;
  readonly watchToken?: string;
  readonly governor: boolean;
  /** Whether the run waits for this page. */
  readonly isAwaited: boolean;
  readonly speed?: number;
  readonly observers: number;
  /** Those that are new, packed, by key. */
  readonly scenes: Pairs<Uint8Array>;
  /** The number of frames to replay, by key. */
  readonly films: Pairs<number>;
  readonly samples: readonly Uint8Array[];
  /** Events that were gone from the server before this page could take them. */
  readonly missed: number;
}

export interface Reply {
  readonly type: 'reply';
  readonly id: number;
  readonly answer?: unknown;
  readonly error?: string;
}
