// What follows a run on any engine: the last checkpoint, the summary and the files that are saved.
import { readFileSync } from 'node:fs';
import { messageOf } from '../../../core/errors.js';
import type { Activity } from '../../../core/kernel/activity/totals.js';
import type { Params } from '../../../core/modelling/port-list.js';
import { csvRow } from '../../../core/tracing/escaping.js';
import type { ParallelReport, ParallelSimulation, VirtualCluster } from '../../../parallel.js';
import type { Report } from '../../../simulation/api/report.js';
import type { Simulation } from '../../../simulation/api/simulation.js';
import type { SummaryText } from '../../../files/writing/summary-text.js';
import type { ControlOptions } from '../../../simulation/options/types.js';
import { Interrupted } from '../../interruption.js';
import type { Outcome } from '../../output/format.js';
import type { Input } from '../../output/input-files.js';
import type { OutputWatch } from '../../output/lost-output.js';
import type { ProgressLine } from '../../output/progress-line.js';
import { warn, writeResult } from '../../output/results.js';
import type { RunFlags } from './flags.js';

/** One `warpdevs run`, as it is handed to an engine. */
export interface Job {
  readonly path: string;
  readonly params: Params;
  readonly flags: RunFlags;
  readonly control?: ControlOptions;
  readonly line: ProgressLine;
  readonly watch: OutputWatch;
}

type Run = Simulation | VirtualCluster | ParallelSimulation;

const ACTIVITY_HEADER = csvRow(['item', 'from', 'to', 'amount']);

/** Saves and summarizes a run that has stopped. Failures are returned, so that none costs a long run its report. */
export async function finishRun(
  { flags, line, watch }: Job,
  report: Report | ParallelReport,
  run: Run,
  summarize: () => Promise<SummaryText>,
): Promise<Pick<Outcome, 'summary' | 'failures'>> {
  const { saveActivity, saveAllocation } = flags;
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
  // Ctrl-C is the usual end of a run in real time, so such a run still gets its report.
  if (report.stopped === 'pause' && flags.realTime !== true) throw new Interrupted();
  const summary = await attempt(summarize);
  if ('parallel' in report && report.parallel.warning !== undefined) warn([report.parallel.warning]);
  if (saveActivity !== undefined) {
    await attempt(async () => writeResult(saveActivity, activityText(await run.activity())));
  }
  if (saveAllocation !== undefined && 'allocation' in run) {
    const { allocationText } = await import('../../../formats/placement-tables.js');
    await attempt(async () => writeResult(saveAllocation, allocationText(await run.allocation())));
  }
  await attempt(() => run.close());
  return { summary, failures: report.stopped === 'pause' ? [new Interrupted()] : failures };
}

/** Closes a simulation and ignores any error. After a failed run, the error of the run says more. */
export async function closeQuietly(run: Run | undefined): Promise<void> {
  try {
    await run?.close();
  } catch {
    // The traces end where they are.
  }
}

function activityText({ models, couplings }: Activity): string {
  const modelRows = models.map(({ path, activity }) => csvRow(['activity', path, '', activity]));
  const couplingRows = couplings.map(({ from, to, messages }) => csvRow(['messages', from, to, messages]));
  return ACTIVITY_HEADER + modelRows.join('') + couplingRows.join('');
}

/** `--save-activity` may replace a file that the model reads, if an earlier run has saved that file. */
export function mayUpdateActivity({ path, isData }: Input): boolean {
  return isData === true && readFileSync(path, 'utf8').startsWith(ACTIVITY_HEADER);
}

/** `--save-allocation` may replace the table that the run starts from, with a warning if no run has saved it. */
export function mayUpdateAllocation({ flag, path, isData }: Input): boolean {
  const wasSaved = (): boolean => readFileSync(path, 'utf8').startsWith('# warpdevs allocation');
  if (isData === true) return wasSaved();
  if (flag !== '--allocator' || !/\.(csv|tsv|txt)$/i.test(String(path))) return false;
  if (!wasSaved()) {
    warn([`--save-allocation will replace ${path}, which --allocator reads, with a row for each model.`]);
  }
  return true;
}
