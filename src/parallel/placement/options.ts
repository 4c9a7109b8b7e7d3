import { show, UsageError } from '../../core/errors.js';
import { hint } from '../../core/names.js';
import { demand } from '../../simulation/options/types.js';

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

export const VIEWS = ['tracking', 'prediction', 'last', 'future'] as const;
export type ActivityView = (typeof VIEWS)[number];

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

export const ALLOCATORS = ['partition', 'blocks', 'hints', 'dynamic'] as const;
export const RELOCATORS = ['none', 'activity'] as const;

export interface PlacementOptions {
  /** The default is `hints` if the model has any, and else `partition`. */
  readonly allocator?: (typeof ALLOCATORS)[number] | readonly Assignment[] | Allocator;
  /** The default is `none`. */
  readonly relocator?: (typeof RELOCATORS)[number] | readonly RelocationRule[] | Relocator;
  /** What the relocator `activity` balances. The default is `tracking`. */
  readonly activityView?: ActivityView;
}

export const PLACEMENT_NAMES = ['allocator', 'relocator', 'activityView'];

export function checkPlacement({
  allocator,
  relocator,
  activityView,
}: Partial<Record<keyof PlacementOptions, unknown>>): void {
  checkChoice('allocator', allocator, ALLOCATORS);
  checkChoice('relocator', relocator, RELOCATORS);
  demand(activityView === undefined || typeof activityView === 'string', 'activityView', 'a name', activityView);
  checkChoice('activity view', activityView, VIEWS);
}

/** Whether the relocator looks at activity. */
export function watchesActivity(relocator: unknown): boolean {
  return relocator !== undefined && relocator !== 'none' && !Array.isArray(relocator);
}

function checkChoice(name: string, choice: unknown, names: readonly string[]): void {
  if (typeof choice === 'string' && !names.includes(choice)) {
    throw new UsageError(`There is no ${name} ${show(choice)}. ${hint(choice, names)}`);
  }
  const isList = Array.isArray(choice) && choice.every((row) => typeof row === 'object' && row !== null);
  demand(
    isList || ['undefined', 'string', 'function'].includes(typeof choice),
    name,
    'a name, a list or a function',
    choice,
  );
}
