// From the options that a user gave to the settings of a kernel, by way of the table.
import type { CopyChoice } from '../../core/copying/choices.js';
import type { SavingChoice } from '../../core/copying/saving.js';
import { UsageError } from '../../core/errors.js';
import type { Measure } from '../../core/kernel/activity/totals.js';
import type { KernelOptions } from '../../core/kernel/kernel.js';
import { isRecord } from '../../core/names.js';
import { isSchedulerName, SCHEDULERS, type SchedulerName } from '../../core/schedulers/catalogue.js';
import { CheckedQueue } from '../../core/schedulers/checked.js';
import type { EventQueue, Scheduler } from '../../core/schedulers/scheduler.js';
import { SortingQueue } from '../../core/schedulers/sorting.js';
import { checkNames, demand } from './checks.js';
import { isForEngine, optionNames, RUN_OPTIONS, type EngineName, type OptionName, type OptionWith } from './table.js';
import type { ControlOptions, EngineOptions } from './types.js';

/** The checked options of one worker, with the defaults filled in. */
export interface Settings extends KernelOptions {
  /** Whether the scheduler is a user's, and so might lose an event. */
  readonly hasOwnScheduler: boolean;
  readonly copy: CopyChoice;
  readonly stateSaving: SavingChoice;
  readonly checkRollback: boolean;
  readonly measure: Measure | undefined;
}

type Given = Partial<Record<OptionName, unknown>>;

const DEFAULTS = Object.fromEntries(
  optionNames((spec) => 'default' in spec).map((name) => [name, RUN_OPTIONS[name].default]),
);

/** Checks the names of an engine's options and the values of those for control. Returns the latter, and the others. */
export function splitOptions<Options extends ControlOptions>(
  options: Options,
  engine: EngineName,
): [control: Options, others: Omit<Options, keyof ControlOptions>] {
  const names = optionNames((spec) => isForEngine(spec, engine));
  checkNames('Options', options, names);
  const pick = (isControl: true | undefined): Options => {
    const picked = names.filter((name) => name in options && RUN_OPTIONS[name].isControl === isControl);
    return Object.fromEntries(picked.map((name) => [name, (options as Given)[name]])) as never;
  };
  const control = pick(true);
  checkValues(control, engine);
  return [control, pick(undefined)];
}

/** Checks each option on its own. Their names must have been checked. */
export function checkValues(options: object, engine: EngineName): void {
  for (const [name, given] of Object.entries<unknown>({ ...options })) {
    const { check, isPerWorker } = RUN_OPTIONS[name as OptionName];
    const values: unknown[] = isPerWorker && engine !== 'one core' && Array.isArray(given) ? given : [given];
    for (const value of values) if (value !== undefined) check?.(value, name);
  }
}

/** Checks the names of the options that `configure` or `reset` was given. */
export function checkChanges(changes: object, engine: EngineName, call: 'configure' | 'reset'): void {
  demand(isRecord(changes), 'The options', 'an object', changes);
  const fixed = optionNames(({ changedBy }) => changedBy !== 'configure' && changedBy !== call);
  const refused = fixed.find((name) => name in changes);
  if (refused !== undefined) throw new UsageError(`${refused} cannot be changed by ${call}()`);
  const known = optionNames((spec) => isForEngine(spec, engine) && spec.isControl === undefined);
  checkNames('Options', changes, known);
}

export function withDefaults<Options extends object>(
  options: Options,
): Options & Required<Pick<Options, OptionWith<{ default: unknown }> & keyof Options>> {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return { ...DEFAULTS, ...Object.fromEntries(given) } as never;
}

/** The options must have been checked. */
export function settingsOf(options: EngineOptions): Settings {
  const { scheduler, checkScheduler, activity, ...others } = withDefaults(options);
  return {
    ...others,
    startQueue: queueStarter(scheduler, checkScheduler),
    hasOwnScheduler: !isSchedulerName(scheduler),
    measure: activity,
  } as Settings;
}

/** A user's scheduler always runs behind cheap checks, and with `isChecked` any scheduler runs beside a trusted one. */
function queueStarter(choice: SchedulerName | Scheduler, isChecked: boolean): Settings['startQueue'] {
  if (isSchedulerName(choice) && !isChecked) return SCHEDULERS[choice].start;
  return (times, network) => {
    const queue = (isSchedulerName(choice) ? SCHEDULERS[choice] : choice).start(times);
    const missing = ['update', 'peek', 'take'].filter(
      (name) => typeof (queue as EventQueue | undefined)?.[name as 'peek'] !== 'function',
    );
    if (missing.length > 0) throw new TypeError(`start() must return an object with the methods ${missing.join(', ')}`);
    const checked = isChecked ? new CheckedQueue(queue, times, (model) => network.pathOf(model)) : queue;
    return new SortingQueue(checked, times);
  };
}
