import { InvalidArgumentError } from 'commander';
import { Hierarchy } from '../../core/structure/hierarchy.js';
import { lineChartSvg } from '../../experiments/charts/line-chart.js';
import { studySpeedup } from '../../experiments/speedup/study.js';
import { loadPlugIns, locatePlugIns } from '../../formats/loader/plug-ins.js';
import { refuseDynamicStructure } from '../../parallel/options.js';
import { checkCount, demand } from '../../simulation/options/checks.js';
import { PROTOCOL_NAMES } from '../../simulation/options/protocols.js';
import type { OptionSpec } from '../../simulation/options/table.js';
import { defineCommand, flag, type FlagValues } from '../options/flags.js';
import { MODEL_ARGUMENT } from '../options/model.js';
import { asForRun, runOptionsIn, withRunOptions, type AnyOptions } from '../options/run-options.js';
import { warn, writeResult } from '../output/results.js';
import { FLAGS_FOR_BUSY_CORES, tuneForEventLoop } from '../v8-tuning.js';
import { chartOf, formatSpeedup } from './performance/speedup-format.js';
import { checkTarget, loadWarnings, prepareStudy, spellFlags, STUDY_FLAGS } from './performance/study.js';

const MOST_WORKERS = 64;

const FLAGS = withRunOptions('speedup', {
  ...STUDY_FLAGS,
  out: flag.text('<file>', 'for the picture (default: speedup.svg)'),
  workers: {
    value: '<numbers>',
    help: 'such as 1,2,4,8; a last item ... doubles on to 64 (default: 1,...)',
    parse: parseWorkers,
  },
  rounds: flag.number('<number>', 'runs for each measured point (default: 3)'),
  limit: flag.number('<seconds>', 'for each predicted point, which is then extrapolated (default: 3 runs, or 5 s)'),
  ...asForRun('memoize', 'historyLimit', 'scheduler', 'copy', 'stateSaving', 'allocator', 'relocator'),
  ...asForRun('sync', 'activity', 'activityView'),
});

export default defineCommand(MODEL_ARGUMENT, FLAGS, runSpeedup);

async function runSpeedup(model: string, flags: FlagValues<typeof FLAGS>): Promise<void> {
  const { workers = parseWorkers('1,...'), rounds = 3, limit, out = 'speedup.svg' } = flags;
  const { sync, activity, activityView, ...others } = flags;
  checkCount('--rounds', rounds, 1000);
  demand(limit === undefined || limit > 0, '--limit', 'a number of seconds > 0', limit);
  demand(sync === undefined || PROTOCOL_NAMES.includes(sync), '--sync', PROTOCOL_NAMES.join(' or '), sync);
  checkTarget('--out', out, '.svg');
  const needing = (need?: OptionSpec['needs']): AnyOptions =>
    runOptionsIn('speedup', others, (spec) => spec.needs === need);
  // The run on one core is the baseline, so only workers measure activity.
  const common = needing(undefined);
  const forWorkers = { ...needing('rollbacks'), activity };
  const placement = { ...needing('workers'), activityView };
  const study = await prepareStudy(model, flags, common, [{ flag: '--out', path: out }], Math.max(2, ...workers));
  const { file, title, until, runner, monitor, line, print, quietly } = study;
  const options = await loadPlugIns(locatePlugIns({ ...common, ...forWorkers, ...placement }));
  const definition = file.build();
  const hierarchy = new Hierarchy(definition);
  refuseDynamicStructure(hierarchy);
  warn(file.warnings);
  tuneForEventLoop();
  const speedup = await quietly(() =>
    studySpeedup({
      runner,
      workers,
      rounds,
      until,
      sync,
      limitSeconds: limit,
      models: hierarchy.root.extent.atomics,
      calibrationRunner: runner.withNodeFlags(FLAGS_FOR_BUSY_CORES),
      workerFlags: spellFlags(forWorkers),
      placementFlags: spellFlags(placement),
      subject: { model: definition, options, stopWhen: file.hasStopCondition ? file.stopConditions() : undefined },
      onPrediction(count) {
        line.note(count === 1 ? 'calibrating the virtual cluster' : `predicting ${count} workers`);
        monitor.probeIfDue();
      },
    }),
  );
  const machine = monitor.load;
  const warnings = loadWarnings(machine);
  warn(warnings);
  const json = `${JSON.stringify({ title, rounds, ...speedup, machine, warnings, files: [out] })}\n`;
  await print(flags.json === true ? json : `${formatSpeedup(title, speedup)}picture: ${out}\n`);
  writeResult(out, lineChartSvg(chartOf(title, speedup, warnings)));
}

function parseWorkers(text: string): number[] {
  const items = text.split(',').map((item) => item.trim());
  const goesOn = items.length > 1 && ['...', '…'].includes(items[items.length - 1]);
  const counts = (goesOn ? items.slice(0, -1) : items).map((item) => (/^\d+$/.test(item) ? Number(item) : 0));
  if (counts.some((count) => count < 1 || count > MOST_WORKERS)) {
    throw new InvalidArgumentError(`Expected whole numbers from 1 to ${MOST_WORKERS}, such as 1,2,4,8.`);
  }
  for (let next = 2 * Math.max(...counts); goesOn && next <= MOST_WORKERS; next *= 2) counts.push(next);
  return [...new Set(counts)].sort((one, other) => one - other);
}
