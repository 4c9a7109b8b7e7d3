import type { KernelOptions } from '../kernel/kernel.js';
import type { Network } from '../kernel/network.js';
import { checkCopyChoice, type CopyChoice } from '../model/copying/choices.js';
import { show, UsageError } from '../model/errors.js';
import { findUnknownOption, hint } from '../model/names.js';
import { isSchedulerName, SCHEDULER_NAMES, SCHEDULERS, type SchedulerName } from '../schedulers/catalogue.js';
import { CheckedScheduler } from '../schedulers/checked.js';
import { missingMethods, type Scheduler } from '../schedulers/scheduler.js';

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
  /** Snaps every event time to a multiple of this. */
  readonly resolution?: number;
  /** The most steps at one instant. The default is 100,000 plus twice the number of atomic models. */
  readonly zeroTimeLimit?: number;
}

export const OPTION_NAMES = ['seed', 'formalism', 'scheduler', 'checkScheduler', 'copy', 'resolution', 'zeroTimeLimit'];

export interface Settings extends KernelOptions {
  readonly scheduler: SchedulerName | Scheduler;
  readonly checkScheduler: boolean;
  readonly copy: CopyChoice;
}

/** Checks the options and fills in the defaults. */
export function readOptions(options: SimulationOptions): Settings {
  const mistake = findUnknownOption(options, OPTION_NAMES) ?? checkCopyChoice(options.copy);
  if (mistake !== undefined) throw new UsageError(`Options: ${mistake}`);
  const { seed = 1, scheduler = 'polymorphic', checkScheduler = false, copy = 'deep' } = options;
  const { formalism = 'parallel', resolution, zeroTimeLimit } = options;
  demand(Number.isSafeInteger(seed), 'seed', 'a whole number', seed);
  demand((formalism as string) === 'parallel', 'formalism', '"parallel", the only one so far', formalism);
  demand(typeof checkScheduler === 'boolean', 'checkScheduler', 'true or false', checkScheduler);
  if (resolution !== undefined) demand(Number.isFinite(resolution) && resolution > 0, 'resolution', 'a number > 0', resolution);
  if (zeroTimeLimit !== undefined) {
    const valid = (Number.isInteger(zeroTimeLimit) && zeroTimeLimit > 0) || zeroTimeLimit === Infinity;
    demand(valid, 'zeroTimeLimit', 'a whole number > 0, or Infinity', zeroTimeLimit);
  }
  checkSchedulerChoice(scheduler);
  return { seed, scheduler, checkScheduler, copy: copy as CopyChoice, resolution, zeroTimeLimit };
}

export function demand(valid: boolean, name: string, expected: string, value: unknown): void {
  if (!valid) throw new UsageError(`${name} must be ${expected}, not ${show(value)}`);
}

export function createScheduler({ scheduler, checkScheduler }: Settings, { hierarchy }: Network): Scheduler {
  const chosen = typeof scheduler === 'string' ? new SCHEDULERS[scheduler].type() : scheduler;
  return checkScheduler ? new CheckedScheduler(chosen, (model) => hierarchy.pathOf(model)) : chosen;
}

function checkSchedulerChoice(choice: unknown): void {
  if (isSchedulerName(choice)) return;
  if (typeof choice === 'string') {
    throw new UsageError(`There is no scheduler ${show(choice)}. ${hint(choice, SCHEDULER_NAMES)}`);
  }
  const missing = missingMethods(choice);
  if (missing.length > 0) {
    throw new UsageError(`A scheduler is a name or an object, and this one lacks the methods ${missing.join(', ')}`);
  }
}
