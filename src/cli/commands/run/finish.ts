import { messageOf } from '../../../core/errors.js';
import type { Activity } from '../../../core/kernel/activity/totals.js';
import type { Params } from '../../../core/modelling/port-list.js';
import type { ParallelReport } from '../../../parallel.js';
import type { Assignment } from '../../../parallel/placement/options.js';
import type { ControlOptions } from '../../../simulation/options/types.js';
import type { Report } from '../../../simulation/api/report.js';
import type { SummaryText } from '../../../simulation/api/summary-text.js';
import type { Awaitable } from '../../../simulation/control/task.js';
import type { ControlFlags } from './control.js';
import { activityText, type Outcome } from '../../output/format.js';
import { Interrupted } from '../../interruption.js';
import { writeResult } from '../../output/results.js';
import type { OutputWatch } from '../../output/lost-output.js';
import type { ProgressLine } from '../../output/progress-line.js';

/** One `warpdevs run`, apart from what runs it. */
export interface Job {
  readonly path: string;
  readonly params: Params;
  readonly until: number | undefined;
  readonly line: ProgressLine;
  readonly watch: OutputWatch;
  readonly flags: ControlFlags;
  readonly control: ControlOptions;
  readonly saveAllocation: string | undefined;
  readonly saveActivity: string | undefined;
}

export interface Finished {
  checkpoint(): unknown;
  summarize(): Promise<SummaryText>;
  activity(): Awaitable<Activity>;
  allocation(): Awaitable<Assignment[]>;
  close(): unknown;
}

/** All that follows a run. Nothing that fails here takes the report of a long run with it. */
export async function finishRun(
  { flags, line, watch, saveAllocation, saveActivity }: Job,
  report: Report | ParallelReport,
  run: Finished,
): Promise<Pick<Outcome, 'summary' | 'failures'>> {
  const failures: unknown[] = [];
  const attempt = async <Result>(action: () => Result): Promise<Awaited<Result> | undefined> => {
    try {
      return await action();
    } catch (error) {
      if (error instanceof Interrupted) throw error;
      return void failures.push(error);
    }
  };
  line.clear();
  if (flags.checkpoint !== undefined) await attempt(() => run.checkpoint());
  if (report.stopped === 'pause' && flags.checkpoint !== undefined) {
    const saved = `Saved a checkpoint at time ${report.time} in ${flags.checkpoint}. Add --resume to go on.`;
    process.stderr.write(`${failures.length === 0 ? saved : `error: ${messageOf(failures[0])}`}\n`);
  }
  const lostOutput = report.stopped === 'pause' ? watch.errorAt(report.time) : undefined;
  if (lostOutput !== undefined) throw lostOutput;
  // Ctrl-C is the usual end of a run in real time, so that has a report.
  if (report.stopped === 'pause' && flags.realTime !== true) throw new Interrupted();
  const summary = await attempt(() => run.summarize());
  if ('parallel' in report && report.parallel.warning !== undefined) warn([report.parallel.warning]);
  if (saveActivity !== undefined) {
    await attempt(async () => writeResult(saveActivity, activityText(await run.activity())));
  }
  if (saveAllocation !== undefined) {
    const { allocationText } = await import('../../../formats/placement-tables.js');
    await attempt(async () => writeResult(saveAllocation, allocationText(await run.allocation())));
  }
  await attempt(() => run.close());
  return { summary, failures: report.stopped === 'pause' ? [new Interrupted()] : failures };
}

/** For a run that has failed, whose own error says more. */
export async function closeQuietly(run: Pick<Finished, 'close'> | undefined): Promise<void> {
  try {
    await run?.close();
  } catch {
    // The traces end where they are.
  }
}

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) process.stderr.write(`warning: ${warning}\n`);
}
