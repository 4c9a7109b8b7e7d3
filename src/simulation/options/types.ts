import { checkCopyChoice, type CopyChoice } from '../../core/copying/choices.js';
import { isObject } from '../../core/copying/graph/object-graph.js';
import { checkSavingChoice, type SavingChoice, type SavingName } from '../../core/copying/saving.js';
import { show, UsageError } from '../../core/errors.js';
import type { Measure } from '../../core/kernel/activity/totals.js';
import type { KernelOptions } from '../../core/kernel/kernel.js';
import { findUnknownOption, hint, isRecord } from '../../core/names.js';
import { isSchedulerName, SCHEDULER_NAMES, SCHEDULERS, type SchedulerName } from '../../core/schedulers/catalogue.js';
import { CheckedQueue } from '../../core/schedulers/checked.js';
import type { EventQueue, Scheduler } from '../../core/schedulers/scheduler.js';
import { SortingQueue } from '../../core/schedulers/sorting.js';
import type { CheckpointStore } from '../checkpoints/checkpointer.js';
import type { Origin } from '../checkpoints/identity.js';
import type { Interrupt } from '../control/injection-queue.js';
import type { Tracer } from '../tracing/tracer.js';

/** How the models are run. */
export interface EngineOptions {
  /** For the models' random streams. The default is 1. */
  readonly seed?: number;
  /** The default is `parallel`. */
  readonly formalism?: 'parallel' | 'classic';
  /** The default is `polymorphic`. */
  readonly scheduler?: SchedulerName | Scheduler;
  /** Runs the scheduler beside a trusted one, and fails at its first wrong answer. */
  readonly checkScheduler?: boolean;
  /** For object messages whose ports make no choice. The default is `deep`. */
  readonly copy?: CopyChoice<never> | ((message: never) => unknown);
  /** How a `field.value` that makes no choice is saved for a rollback. The default is `deep`. */
  readonly stateSaving?: SavingName | ((value: never) => unknown);
  /** Rolls every step back and repeats it, and fails at the first difference. */
  readonly checkRollback?: boolean;
  /** Measures each model's activity: its `time` in transitions, or its `own` measure. Messages are counted too. */
  readonly activity?: 'time' | 'own';
  /** Snaps every event time to a multiple of this. */
  readonly resolution?: number;
  /** The most steps at one instant. The default is 100,000 plus 2 for each atomic model, or 100 in Classic DEVS. */
  readonly zeroTimeLimit?: number;
}

/** What goes into a run and comes out of it. These stay on the thread that controls it. */
export interface ControlOptions {
  readonly tracers?: readonly Tracer[];
  /** In order of time. They are read only as they are needed. */
  readonly interrupts?: Iterable<Interrupt>;
  /** Where it saves checkpoints at intervals, and looks for one to resume. */
  readonly checkpoints?: CheckpointStore;
  /** What `save()` returned, to go on from. */
  readonly restore?: Uint8Array;
  /** Hears of mistakes in the model that do not stop the run, each once. The default prints them with `console.warn`. */
  readonly onWarning?: (message: string) => void;
  /** @internal The model file, which a checkpoint must match. */
  readonly origin?: Origin;
}

export interface SimulationOptions extends EngineOptions, ControlOptions {}

/** Those that may differ from one part of a run to the next. */
export type Changeable<Options> = Omit<Options, keyof ControlOptions | (typeof FIXED_NAMES)[number]>;

const FIXED_NAMES = [
  'seed',
  'formalism',
  'copy',
  'resolution',
  'workers',
  'threads',
  'cluster',
  'params',
  'signal',
  'clusterSeed',
  'ringBytes',
  'activity',
  'allocator',
  'relocator',
  'activityView',
] as const;
export const CONTROL_NAMES = ['tracers', 'interrupts', 'checkpoints', 'restore', 'onWarning', 'origin'];

/** Checks the names of all options, and the values of those for control. Returns those, and the others. */
export function splitOptions<Options extends ControlOptions>(
  options: Options,
  otherNames: readonly string[],
): [ControlOptions, Omit<Options, keyof ControlOptions>] {
  const mistake = findUnknownOption(options, [...otherNames, ...CONTROL_NAMES]);
  if (mistake !== undefined) throw new UsageError(`Options: ${mistake}`);
  const { tracers = [], interrupts, checkpoints, restore, onWarning, origin, ...others } = options;
  demand(Array.isArray(tracers), 'tracers', 'a list', tracers);
  demand(
    interrupts === undefined || (isObject(interrupts) && Symbol.iterator in interrupts),
    'interrupts',
    'an iterable',
    interrupts,
  );
  demand(
    checkpoints === undefined || typeof checkpoints?.write === 'function',
    'checkpoints',
    'from checkpointFolder()',
    checkpoints,
  );
  demand(restore === undefined || restore instanceof Uint8Array, 'restore', 'the bytes from save()', restore);
  demand(onWarning === undefined || typeof onWarning === 'function', 'onWarning', 'a function', onWarning);
  return [{ tracers, interrupts, checkpoints, restore, onWarning, origin }, others];
}

/** A reset may also change the seed. */
export function checkChanges(changes: object, isReset: boolean): void {
  demand(isRecord(changes), 'The options', 'an object', changes);
  const fixed = [...FIXED_NAMES, ...CONTROL_NAMES].find((name) => name in changes && !(isReset && name === 'seed'));
  if (fixed !== undefined) throw new UsageError(`${fixed} cannot be changed by ${isReset ? 'reset' : 'configure'}()`);
}

export const OPTION_NAMES = [
  'seed',
  'formalism',
  'scheduler',
  'checkScheduler',
  'copy',
  'stateSaving',
  'checkRollback',
  'activity',
  'resolution',
  'zeroTimeLimit',
];

export interface Settings extends KernelOptions {
  /** Whether the scheduler is a user's, and so might lose an event. */
  readonly hasOwnScheduler: boolean;
  readonly copy: CopyChoice;
  readonly stateSaving: SavingChoice;
  readonly checkRollback: boolean;
  readonly measure: Measure | undefined;
}

/** Checks the options and fills in the defaults. */
export function readOptions(options: EngineOptions): Settings {
  const mistake =
    findUnknownOption(options, OPTION_NAMES) ??
    checkCopyChoice(options.copy) ??
    checkSavingChoice('stateSaving', options.stateSaving);
  if (mistake !== undefined) throw new UsageError(`Options: ${mistake}`);
  const { seed = 1, scheduler = 'polymorphic', checkScheduler = false, copy = 'deep' } = options;
  const { formalism = 'parallel', stateSaving = 'deep', checkRollback = false, resolution, zeroTimeLimit } = options;
  demand(Number.isSafeInteger(seed), 'seed', 'a whole number', seed);
  demand(['parallel', 'classic'].includes(formalism), 'formalism', '"parallel" or "classic"', formalism);
  demand(typeof checkScheduler === 'boolean', 'checkScheduler', 'true or false', checkScheduler);
  demand(typeof checkRollback === 'boolean', 'checkRollback', 'true or false', checkRollback);
  const { activity: measure } = options;
  demand([undefined, 'time', 'own'].includes(measure), 'activity', '"time" or "own"', measure);
  if (resolution !== undefined) {
    demand(Number.isFinite(resolution) && resolution > 0, 'resolution', 'a number > 0', resolution);
  }
  if (zeroTimeLimit !== undefined) {
    const valid = (Number.isInteger(zeroTimeLimit) && zeroTimeLimit > 0) || zeroTimeLimit === Infinity;
    demand(valid, 'zeroTimeLimit', 'a whole number > 0, or Infinity', zeroTimeLimit);
  }
  checkSchedulerChoice(scheduler);
  const startQueue = queueStarter(scheduler, checkScheduler);
  return {
    seed,
    formalism,
    startQueue,
    hasOwnScheduler: !isSchedulerName(scheduler),
    copy: copy as CopyChoice,
    stateSaving: stateSaving as SavingChoice,
    checkRollback,
    measure,
    resolution,
    zeroTimeLimit,
  };
}

export function demand(valid: boolean, name: string, expected: string, value: unknown): void {
  if (!valid) throw new UsageError(`${name} must be ${expected}, not ${show(value)}`);
}

function queueStarter(choice: SchedulerName | Scheduler, checked: boolean): Settings['startQueue'] {
  if (isSchedulerName(choice) && !checked) return SCHEDULERS[choice].start;
  return (times, network) => {
    const queue = (isSchedulerName(choice) ? SCHEDULERS[choice] : choice).start(times);
    const missing = ['update', 'peek', 'take'].filter(
      (name) => typeof (queue as EventQueue | undefined)?.[name as 'peek'] !== 'function',
    );
    if (missing.length > 0) throw new TypeError(`start() must return an object with the methods ${missing.join(', ')}`);
    return new SortingQueue(checked ? new CheckedQueue(queue, times, (model) => network.pathOf(model)) : queue, times);
  };
}

export function isScheduler(value: unknown): value is Scheduler {
  return isRecord(value) && typeof value.start === 'function';
}

function checkSchedulerChoice(choice: unknown): void {
  if (isSchedulerName(choice)) return;
  if (typeof choice === 'string') {
    throw new UsageError(`There is no scheduler ${show(choice)}. ${hint(choice, SCHEDULER_NAMES)}`);
  }
  demand(isScheduler(choice), 'scheduler', 'a name, or an object with a start(times) method', choice);
}
