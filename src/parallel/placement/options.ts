import type { ACTIVITY_VIEWS, ALLOCATORS, RELOCATORS } from '../../simulation/options/table.js';

/** Puts a model, with all that is inside it, on a worker. Of two assignments that overlap, the later counts. */
export interface Assignment {
  /** The dotted path of the model. */
  readonly path: string;
  /** The worker, counted from 0. */
  readonly worker: number;
  /** Where it comes from, such as a file and a line. Errors about it start with this. */
  readonly place?: string;
}

/** Moves a model to a worker once all events up to a time have been run. */
export interface RelocationRule extends Assignment {
  /** The simulated time of the move. */
  readonly time: number;
}

/**
 * What an allocator is given. A unit is an atomic model, or a coupled one that is kept together. Units are numbered in
 * order of creation.
 */
export interface PlacementView {
  /** The number of workers. */
  readonly workers: number;
  /** The machine of each worker. Without a cluster, all are on machine 0. */
  readonly machineOf: readonly number[];
  /** The number of units. */
  readonly units: number;
  /** The number of atomic models in each unit. */
  readonly sizes: ArrayLike<number>;
  /** The dotted path of a unit. */
  pathOf(unit: number): string;
  /** The units that it has routes with. Each is listed once for every route, in either direction. */
  neighboursOf(unit: number): ArrayLike<number> & Iterable<number>;
}

export type ActivityView = (typeof ACTIVITY_VIEWS)[number];

/** What a relocator is given. `tracking`, `prediction`, `last` and `future` are views of each unit's activity. */
export interface RelocationView extends PlacementView, Readonly<Record<ActivityView, Float64Array>> {
  /** The simulated time that the run has reached. */
  readonly time: number;
  /** The total activity of each unit since the last call. */
  readonly tracking: Float64Array;
  /** That total, extrapolated to the next period from its latest change. */
  readonly prediction: Float64Array;
  /** The activity of the latest transition of each of the unit's models. */
  readonly last: Float64Array;
  /** The value of `last`, extrapolated to the next call from its latest change. */
  readonly future: Float64Array;
  /** The simulated time since the last call. */
  readonly horizon: number;
  /** The worker that each unit is on now. */
  readonly workerOf: Int32Array;
  /** What the built-in relocator `activity` would return, given this load for each unit. */
  balance(loads: ArrayLike<number>): ArrayLike<number> | undefined;
}

/** Your own allocator. It returns the worker on which each unit starts. */
export type Allocator = (view: PlacementView) => ArrayLike<number>;
/** Your own relocator. It returns each unit's new worker, or nothing to leave all where they are. */
export type Relocator = (view: RelocationView) => ArrayLike<number> | undefined;

export interface PlacementOptions {
  /** Where the models start. The default is `hints` if the model has any, and else `partition`. */
  readonly allocator?: (typeof ALLOCATORS)[number] | readonly Assignment[] | Allocator;
  /** What moves models between workers during the run. The default is `none`. */
  readonly relocator?: (typeof RELOCATORS)[number] | readonly RelocationRule[] | Relocator;
  /** What the relocator `activity` balances. The default is `tracking`. */
  readonly activityView?: ActivityView;
}

/** A choice in a form that can cross threads: where it would be code, it names the file that exports the code. */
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
