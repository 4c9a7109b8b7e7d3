import type { ACTIVITY_VIEWS, ALLOCATORS, RELOCATORS } from '../../simulation/options/table.js';

/** Puts a model, with all that is inside it, on a worker. Of two that overlap, the later counts. */
export interface Assignment {
  readonly path: string;
  readonly worker: number;
  /** Where it comes from, for messages. */
  readonly place?: string;
}

/** Moves it there once all events up to that time have been run. */
export interface RelocationRule extends Assignment {
  readonly time: number;
}

/** The units are numbered in order of creation. Each is an atomic model, or a coupled one that is kept together. */
export interface PlacementView {
  readonly workers: number;
  /** By worker. Without a cluster, all are on machine 0. */
  readonly machineOf: readonly number[];
  readonly units: number;
  /** By unit: its number of atomic models. */
  readonly sizes: ArrayLike<number>;
  pathOf(unit: number): string;
  /** A unit stands here once for each route to it or from it. */
  neighboursOf(unit: number): ArrayLike<number> & Iterable<number>;
}

export type ActivityView = (typeof ACTIVITY_VIEWS)[number];

/** It has each view of the activity, by unit. */
export interface RelocationView extends PlacementView, Readonly<Record<ActivityView, Float64Array>> {
  readonly time: number;
  /** The simulated time since the last call. */
  readonly horizon: number;
  readonly workerOf: Int32Array;
  /** What the relocator `activity` would do, given these loads by unit. */
  balance(loads: ArrayLike<number>): ArrayLike<number> | undefined;
}

/** They give each unit's worker. A relocator may also give nothing, to leave all as it is. */
export type Allocator = (view: PlacementView) => ArrayLike<number>;
export type Relocator = (view: RelocationView) => ArrayLike<number> | undefined;

export interface PlacementOptions {
  /** The default is `hints` if the model has any, and else `partition`. */
  readonly allocator?: (typeof ALLOCATORS)[number] | readonly Assignment[] | Allocator;
  /** The default is `none`. */
  readonly relocator?: (typeof RELOCATORS)[number] | readonly RelocationRule[] | Relocator;
  /** What the relocator `activity` balances. The default is `tracking`. */
  readonly activityView?: ActivityView;
}

type Portable<Choice, Code> = Exclude<Choice, Code> | (string & {}) | URL;

/** The same options for threads. A file is a table if it ends in .csv, .tsv or .txt, and else exports a function. */
export interface PortablePlacement extends Pick<PlacementOptions, 'activityView'> {
  /** Where the models start: a name, a list of rows, or a file. The default is `hints`, or else `partition`. */
  readonly allocator?: Portable<PlacementOptions['allocator'], Allocator>;
  /** What moves models during the run: a name, a list of rules, or a file. The default is `none`. */
  readonly relocator?: Portable<PlacementOptions['relocator'], Relocator>;
}

/** Whether the relocator looks at activity. */
export function usesActivity(relocator: unknown): boolean {
  return relocator !== undefined && relocator !== 'none' && !Array.isArray(relocator);
}
