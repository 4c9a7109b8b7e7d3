import { barChartSvg } from '../../experiments/charts/bar-chart.js';
import { compareChoices, SAVING_WORKERS } from '../../experiments/profiles/comparisons.js';
import { flameGraph } from '../../experiments/profiles/flame.js';
import { measureWorkload } from '../../experiments/profiles/workload.js';
import { loadPlugIns, locatePlugIns } from '../../formats/loader/plug-ins.js';
import { demand } from '../../simulation/options/checks.js';
import { defineCommand, flag, type FlagValues } from '../options/flags.js';
import { MODEL_ARGUMENT } from '../options/model.js';
import { runOptionsIn, withRunOptions } from '../options/run-options.js';
import { warn, writeResult } from '../output/results.js';
import { chartOf, formatProfile, recommendedFlags } from './performance/profile-format.js';
import { checkTarget, loadWarnings, prepareStudy, STUDY_FLAGS } from './performance/study.js';

const FLAGS = withRunOptions('profile', {
  ...STUDY_FLAGS,
  scheduler: flag.list('<file>', 'one of your own to compare too; may be repeated'),
  copy: flag.list('<file>', 'the same for a function that copies messages'),
  stateSaving: flag.list('<file>', 'the same for a function that copies values'),
  samples: flag.number('<number>', 'runs of each choice, at least 5 (default: 5)'),
  flame: flag.text('[file]', 'also write a flame graph of the best choice (default: flamegraph.html)'),
});

export default defineCommand(MODEL_ARGUMENT, FLAGS, runProfile);

async function runProfile(model: string, flags: FlagValues<typeof FLAGS>): Promise<void> {
  const { scheduler = [], copy = [], stateSaving = [], samples = 5, out = 'profile.svg' } = flags;
  // The parser gives `true` for a flag whose optional value is left out.
  const flame = (flags.flame as unknown) === true ? 'flamegraph.html' : flags.flame;
  // With fewer than 5 samples, no difference between two choices could be told from chance.
  const isSampleCount = Number.isInteger(samples) && samples >= 5 && samples <= 1000;
  demand(isSampleCount, '--samples', 'a whole number from 5 to 1000', samples);
  checkTarget('--out', out, '.svg');
  if (flame !== undefined) checkTarget('--flame', flame, '.html');
  const own = { scheduler, copy, stateSaving };
  const outputs = [
    { flag: '--out', path: out },
    { flag: '--flame', path: flame },
  ];
  const options = runOptionsIn('profile', flags);
  const study = await prepareStudy(model, flags, options, outputs, SAVING_WORKERS);
  const { file, title, until, runner, monitor, line, print, quietly } = study;
  for (const [role, choices] of Object.entries(own)) {
    for (const choice of choices) await loadPlugIns(locatePlugIns({ [role]: choice }));
  }
  const loaded = await loadPlugIns(locatePlugIns({ ...options, copy: copy.at(0) }));
  line.note('surveying the model');
  const found = await quietly(() => measureWorkload(file, loaded, until));
  warn(file.warnings);
  const contests = await compareChoices(runner, found, own, samples, monitor);
  const machine = monitor.load;
  const profile = { title, samples, survey: found, contests, machine, warnings: loadWarnings(machine) };
  const chosen = recommendedFlags(profile);
  const files = flame === undefined ? [out] : [out, flame];
  warn(profile.warnings);
  line.clear();
  const json = `${JSON.stringify({ ...profile, flags: chosen, files })}\n`;
  await print(flags.json === true ? json : formatProfile(profile, files));
  writeResult(out, barChartSvg(chartOf(profile)));
  if (flame === undefined) return;
  writeResult(flame, flameGraph([...runner.command, ...chosen, '--json']));
}
