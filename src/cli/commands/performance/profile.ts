import { barChartSvg } from '../../../experiments/charts/bar-chart.js';
import { compareChoices, SAVING_WORKERS } from '../../../experiments/profiles/comparisons.js';
import { flameGraph } from '../../../experiments/profiles/flame.js';
import { measureWorkload } from '../../../experiments/profiles/workload.js';
import { loadPlugIns, locatePlugIns } from '../../../formats/loader/plug-ins.js';
import { demand } from '../../../simulation/options/types.js';
import { writeResult } from '../../output/results.js';
import { warn } from '../run/finish.js';
import { chartOf, formatProfile, recommendedFlags } from './profile-format.js';
import { checkTarget, loadWarnings, prepareStudy, type StudyFlags } from './study.js';

export interface ProfileFlags extends StudyFlags {
  readonly scheduler?: readonly string[];
  readonly copy?: readonly string[];
  readonly stateSaving?: readonly string[];
  readonly samples?: number;
  readonly flame?: string | true;
}

export async function profileCommand(model: string, flags: ProfileFlags): Promise<void> {
  const { scheduler = [], copy = [], stateSaving = [], samples = 5, out = 'profile.svg' } = flags;
  const flame = flags.flame === true ? 'flamegraph.html' : flags.flame;
  // With fewer, no difference between two choices could be told from chance.
  demand(
    Number.isInteger(samples) && samples >= 5 && samples <= 1000,
    '--samples',
    'a whole number from 5 to 1000',
    samples,
  );
  checkTarget('--out', out, '.svg');
  if (flame !== undefined) checkTarget('--flame', flame, '.html');
  const own = { scheduler, copy, stateSaving };
  const outputs = [
    { flag: '--out', path: out },
    { flag: '--flame', path: flame },
  ];
  const needs = { workers: SAVING_WORKERS, outputs };
  const { file, title, until, options, runner, monitor, note, print, quietly } = await prepareStudy(
    model,
    flags,
    needs,
  );
  for (const [role, choices] of Object.entries(own)) {
    for (const choice of choices) await loadPlugIns(locatePlugIns({ [role]: choice }));
  }
  const loaded = await loadPlugIns(locatePlugIns({ ...options, copy: copy.at(0) }));
  note('surveying the model');
  const found = await quietly(() => measureWorkload(file, loaded, until));
  warn(file.warnings);
  const contests = await compareChoices(runner, found, own, samples, monitor);
  const machine = monitor.load;
  const profile = { title, samples, survey: found, contests, machine, warnings: loadWarnings(machine) };
  const chosen = recommendedFlags(profile);
  const files = flame === undefined ? [out] : [out, flame];
  warn(profile.warnings);
  await print(
    flags.json === true ? `${JSON.stringify({ ...profile, flags: chosen, files })}\n` : formatProfile(profile, files),
  );
  writeResult(out, barChartSvg(chartOf(profile)));
  if (flame === undefined) return;
  writeResult(flame, flameGraph([...runner.command, ...chosen, '--json']));
}
