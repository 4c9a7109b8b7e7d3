import { Hierarchy } from '../../../core/structure/hierarchy.js';
import { lineChartSvg } from '../../../experiments/charts/line-chart.js';
import { studySpeedup } from '../../../experiments/speedup/study.js';
import { loadPlugIns, locatePlugIns, type PortableOptions } from '../../../formats/loader/plug-ins.js';
import { checkCount, refuseDynamicStructure } from '../../../parallel/api/options.js';
import type { ParallelOptions } from '../../../parallel/api/plan.js';
import { loadPlacement } from '../../../parallel/placement/load.js';
import { locatePlacement } from '../../../parallel/placement/portable.js';
import { demand } from '../../../simulation/options/types.js';
import { writeResult } from '../../output/results.js';
import { FLAGS_FOR_BUSY_CORES, tuneForEventLoop } from '../../v8-tuning.js';
import { warn } from '../run/finish.js';
import { parseWorkers } from './lab-flags.js';
import { chartOf, formatSpeedup } from './speedup-format.js';
import { checkTarget, flagsOf, loadWarnings, prepareStudy, type StudyFlags } from './study.js';

export interface SpeedupFlags
  extends
    StudyFlags,
    Pick<PortableOptions, 'scheduler' | 'copy' | 'stateSaving' | 'activity'>,
    Pick<ParallelOptions, 'sync' | 'memoize' | 'historyLimit' | 'allocator' | 'relocator' | 'activityView'> {
  readonly workers?: readonly number[];
  readonly rounds?: number;
  readonly limit?: number;
}

export async function speedupCommand(model: string, flags: SpeedupFlags): Promise<void> {
  const { workers = parseWorkers('1,...'), rounds = 3, limit, out = 'speedup.svg', sync, scheduler, copy } = flags;
  const { stateSaving, activity, memoize, historyLimit, allocator, relocator, activityView } = flags;
  checkCount('--rounds', rounds, 1000);
  demand(limit === undefined || limit > 0, '--limit', 'a number of seconds > 0', limit);
  demand([undefined, 'lockstep', 'optimistic'].includes(sync), '--sync', 'optimistic or lockstep', sync);
  checkTarget('--out', out, '.svg');
  const needs = { workers: Math.max(2, ...workers), outputs: [{ flag: '--out', path: out }] };
  const { file, title, until, options, runner, monitor, note, print, quietly } = await prepareStudy(
    model,
    flags,
    needs,
    {
      scheduler,
      copy,
    },
  );
  const placement = { allocator, relocator, activityView };
  const loaded = await loadPlugIns(locatePlugIns({ ...options, stateSaving, activity }));
  const all = { ...loaded, ...(await loadPlacement(locatePlacement(placement))), memoize, historyLimit };
  const definition = file.build();
  const hierarchy = new Hierarchy(definition);
  refuseDynamicStructure(hierarchy);
  warn(file.warnings);
  tuneForEventLoop();
  const speedup = await quietly(() =>
    studySpeedup({
      ...{ runner, workers, rounds, until, sync, limitSeconds: limit, models: hierarchy.root.extent.atomics },
      calibrationRunner: runner.withNodeFlags(FLAGS_FOR_BUSY_CORES),
      workerFlags: flagsOf({ stateSaving, memoize, historyLimit, activity }),
      placementFlags: flagsOf(placement),
      subject: { model: definition, options: all, stopWhen: file.hasStopCondition ? file.stopConditions() : undefined },
      onPrediction(count) {
        note(count === 1 ? 'calibrating the virtual cluster' : `predicting ${count} workers`);
        monitor.probeIfDue();
      },
    }),
  );
  const machine = monitor.load;
  const warnings = loadWarnings(machine);
  warn(warnings);
  await print(
    flags.json === true
      ? `${JSON.stringify({ title, rounds, ...speedup, machine, warnings, files: [out] })}\n`
      : `${formatSpeedup(title, speedup)}picture: ${out}\n`,
  );
  writeResult(out, lineChartSvg(chartOf(title, speedup, warnings)));
}
