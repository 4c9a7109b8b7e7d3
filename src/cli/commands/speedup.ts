import { InvalidArgumentError } from 'commander';
import { Hierarchy } from '../../core/structure/hierarchy.js';
import { lineChartSvg } from '../../experiments/charts/line-chart.js';
import { studySpeedup } from '../../experiments/speedup/study.js';
import { loadPlugIns, locatePlugIns } from '../../formats/loader/plug-ins.js';
import { refuseDynamicStructure } from '../../parallel/options.js';
import { checkCount, demand } from '../../simulation/options/checks.js';
import { flag, type CommandSpec, type FlagValues } from '../options/flags.js';
import { MODEL_ARGUMENT } from '../options/model.js';
import { parseNumber } from '../options/parsers.js';
import { isForEngine, PROTOCOL_NAMES, type OptionSpec } from '../options/run-option-table.js';
import { asForRun, runOptionsIn, withRunOptions, type AnyOptions } from '../options/run-options.js';
import { warn, writeResult } from '../output/results.js';
import { FLAGS_FOR_BUSY_CORES, tuneForEventLoop } from '../v8-tuning.js';
import { chartOf, formatSpeedup } from './performance/speedup-format.js';
import { checkTarget, loadWarnings, prepareStudy, spellFlags, STUDY_FLAGS } from './performance/study.js';

const MOST_WORKERS = 64;

const FLAGS = withRunOptions('speedup', {
  ...STUDY_FLAGS,
  out: flag('<file>', 'for the picture (default: speedup.svg)'),
  workers: flag('<numbers>', 'such as 1,2,4,8; a last item ... doubles on to 64 (default: 1,...)', parseWorkers),
  rounds: flag('<number>', 'runs for each measured point (default: 3)', parseNumber),
  limit: flag(
    '<seconds>',
    'for each predicted point, which is then extrapolated (default: 3 runs, or 5 s)',
    parseNumber,
  ),
  ...asForRun('memoize', 'historyLimit', 'scheduler', 'copy', 'stateSaving', 'allocator', 'relocator'),
  ...asForRun('sync', 'activity', 'activityView'),
});

export const command: CommandSpec = { argument: MODEL_ARGUMENT, flags: FLAGS, action: runSpeedup };

async function runSpeedup(model: string, flags: FlagValues<typeof FLAGS>): Promise<void> {
  const { workers = parseWorkers('1,...'), rounds = 3, limit, out = 'speedup.svg', sync, activity } = flags;
  checkCount('--rounds', rounds, 1000);
  demand(limit === undefined || limit > 0, '--limit', 'a number of seconds > 0', limit);
  demand(sync === undefined || PROTOCOL_NAMES.includes(sync), '--sync', PROTOCOL_NAMES.join(' or '), sync);
  checkTarget('--out', out, '.svg');
  const optionsIf = (test: (spec: OptionSpec) => boolean): AnyOptions => runOptionsIn('speedup', flags, test);
  // The run on one core is the baseline, so it is spared the cost of measuring activity.
  const common = { ...optionsIf((spec) => isForEngine(spec, 'one core') && !spec.needs), activity: undefined };
  const forWorkers = { ...optionsIf(({ needs }) => needs === 'rollbacks'), activity };
  const placement = optionsIf(
    (spec) => isForEngine(spec, 'virtual') && !isForEngine(spec, 'one core') && spec.needs !== 'rollbacks',
  );
  const study = await prepareStudy(model, flags, common, [{ flag: '--out', path: out }], Math.max(2, ...workers));
  const { file, title, until, runner, monitor, line, print, quietly } = study;
  const { memoize, historyLimit, stateSaving } = flags;
  const loaded = await loadPlugIns(locatePlugIns({ ...common, stateSaving, activity }));
  const all = { ...loaded, ...(await loadPlugIns(locatePlugIns(placement))), memoize, historyLimit };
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
      subject: { model: definition, options: all, stopWhen: file.hasStopCondition ? file.stopConditions() : undefined },
      onPrediction(count) {
        line.note(count === 1 ? 'calibrating the virtual cluster' : `predicting ${count} workers`);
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
