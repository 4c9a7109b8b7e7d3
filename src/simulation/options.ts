import type { KernelOptions } from '../kernel/kernel.js';
import { checkCopyChoice, type CopyChoice } from '../model/copying/choices.js';
import { checkSavingChoice, type SavingChoice, type SavingName } from '../model/copying/saving.js';
import { show, UsageError } from '../model/errors.js';
import { findUnknownOption, hint, isRecord } from '../model/names.js';
import { isSchedulerName, SCHEDULER_NAMES, SCHEDULERS, type SchedulerName } from '../schedulers/catalogue.js';
import { CheckedQueue } from '../schedulers/checked.js';
import type { EventQueue, Scheduler } from '../schedulers/scheduler.js';
import { VettedQueue } from '../schedulers/vetted.js';

export interface SimulationOptions {
  /** For the models' random streams. The default is 1. */
  readonly seed?: number;
  readonly formalism?: 'parallel';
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
  /** Snaps every event time to a multiple of this. */
  readonly resolution?: number;
  /** The most steps at one instant. The default is 100,000 plus twice the number of atomic models. */
  readonly zeroTimeLimit?: number;
}

export const OPTION_NAMES = [
  'seed',
  'formalism',
  'scheduler',
  'checkScheduler',
  'copy',
  'stateSaving',
  'checkRollback',
  'resolution',
  'zeroTimeLimit',
];

export interface Settings extends KernelOptions {
  /** Whether the scheduler is a user's, and so might lose an event. */
  readonly hasOwnScheduler: boolean;
  readonly copy: CopyChoice;
  readonly stateSaving: SavingChoice;
  readonly checkRollback: boolean;
}

/** Checks the options and fills in the defaults. */
export function readOptions(options: SimulationOptions): Settings {
  const mistake =
    findUnknownOption(options, OPTION_NAMES) ??
    checkCopyChoice(options.copy) ??
    checkSavingChoice('stateSaving', options.stateSaving);
  if (mistake !== undefined) throw new UsageError(`Options: ${mistake}`);
  const { seed = 1, scheduler = 'polymorphic', checkScheduler = false, copy = 'deep' } = options;
  const { formalism = 'parallel', stateSaving = 'deep', checkRollback = false, resolution, zeroTimeLimit } = options;
  demand(Number.isSafeInteger(seed), 'seed', 'a whole number', seed);
  demand((formalism as string) === 'parallel', 'formalism', '"parallel", the only one so far', formalism);
  demand(typeof checkScheduler === 'boolean', 'checkScheduler', 'true or false', checkScheduler);
  demand(typeof checkRollback === 'boolean', 'checkRollback', 'true or false', checkRollback);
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
    startQueue,
    hasOwnScheduler: !isSchedulerName(scheduler),
    copy: copy as CopyChoice,
    stateSaving: stateSaving as SavingChoice,
    checkRollback,
    resolution,
    zeroTimeLimit,
  };
}

export function demand(valid: boolean, name: string, expected: string, value: unknown): void {
  if (!valid) throw new UsageError(`${name} must be ${expected}, not ${show(value)}`);
}

function queueStarter(choice: SchedulerName | Scheduler, checked: boolean): Settings['startQueue'] {
  if (isSchedulerName(choice) && !checked) return SCHEDULERS[choice].start;
  return (times, { hierarchy }) => {
    const queue = (isSchedulerName(choice) ? SCHEDULERS[choice] : choice).start(times);
    const missing = ['update', 'peek', 'take'].filter(
      (name) => typeof (queue as EventQueue | undefined)?.[name as 'peek'] !== 'function',
    );
    if (missing.length > 0) throw new TypeError(`start() must return an object with the methods ${missing.join(', ')}`);
    return new VettedQueue(checked ? new CheckedQueue(queue, times, (model) => hierarchy.pathOf(model)) : queue, times);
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
