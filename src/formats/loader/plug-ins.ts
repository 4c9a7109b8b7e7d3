import type { CopyName } from '../../core/copying/choices.js';
import type { SavingName } from '../../core/copying/saving.js';
import { show, UsageError } from '../../core/errors.js';
import { isRecord } from '../../core/names.js';
import type { SchedulerName } from '../../core/schedulers/catalogue.js';
import type { Scheduler } from '../../core/schedulers/scheduler.js';
import { isScheduler, readOptions, type EngineOptions } from '../../simulation/options/types.js';
import { importFile, locateFile, looksLikeFile } from './import-file.js';

/** Options that can cross threads: functions and objects are named by the file that exports them as its default. */
export interface PortableOptions extends Omit<EngineOptions, 'scheduler' | 'copy' | 'stateSaving'> {
  readonly scheduler?: SchedulerName | (string & {}) | URL;
  readonly copy?: CopyName | (string & {}) | URL;
  readonly stateSaving?: SavingName | (string & {}) | URL;
}

/** Checks the options without running any file, and makes their paths absolute. */
export function locatePlugIns(options: PortableOptions): PortableOptions {
  const located = { ...options };
  const builtIn = { ...options };
  for (const role of ['scheduler', 'copy', 'stateSaving'] as const) {
    const choice: unknown = options[role];
    if (choice instanceof URL || (typeof choice === 'string' && looksLikeFile(choice))) {
      located[role] = locateFile(choice, role);
      builtIn[role] = undefined;
    } else if (typeof choice === 'function' || isRecord(choice)) {
      throw new UsageError(
        `Code cannot cross threads, so ${role} must be a name, or a file that exports it by default`,
      );
    }
  }
  readOptions(builtIn as EngineOptions);
  return located;
}

/** Takes what `locatePlugIns` returned. */
export async function loadPlugIns(options: PortableOptions): Promise<EngineOptions> {
  const { scheduler, copy, stateSaving } = options;
  const isFile = (choice: unknown): choice is string => typeof choice === 'string' && looksLikeFile(choice);
  return {
    ...options,
    scheduler: isFile(scheduler) ? await loadScheduler(scheduler) : (scheduler as SchedulerName | undefined),
    copy: isFile(copy) ? await loadCopy(copy, 'message') : (copy as CopyName | undefined),
    stateSaving: isFile(stateSaving) ? await loadCopy(stateSaving, 'value') : (stateSaving as SavingName | undefined),
  };
}

async function loadScheduler(path: string): Promise<Scheduler> {
  const { default: exported } = await importFile(path);
  if (isScheduler(exported)) return exported;
  throw new UsageError(`${path} must export, by default, an object with a start(times) method, not ${show(exported)}`);
}

async function loadCopy(path: string, subject: string): Promise<(message: unknown) => unknown> {
  const { default: exported } = await importFile(path);
  if (typeof exported === 'function') return exported as (message: unknown) => unknown;
  throw new UsageError(`${path} must export, by default, a function that copies a ${subject}, not ${show(exported)}`);
}
