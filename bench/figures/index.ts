import { mkdirSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { lineChartSvg } from '../../dist/src/experiments/charts/line-chart.js';
import { writeAtomically } from '../../dist/src/files/writing/atomic-write.js';
import { describeMachine, saveResults } from '../results-file.js';
import type { Settings } from '../suite.js';
import { table } from '../tables.js';
import { besideAdevs } from './adevs.js';
import { city, phold, ringLoads, ringSpeedup } from './balancing.js';
import { memoization, messageCopy, stateSaving } from './copying.js';
import { verdictOf, type Bench, type Figure } from './figure.js';
import { benchFile } from './runs.js';
import { activeShare, chainBySize, fireBySize, polymorphic } from './scheduling.js';

const EXPERIMENTS = [
  messageCopy,
  stateSaving,
  memoization,
  fireBySize,
  chainBySize,
  besideAdevs,
  phold,
  activeShare,
  polymorphic,
  ringSpeedup,
  ringLoads,
  city,
];

/** Draws them all into `out`, and writes their page: in the manual if `out` is the project's own, and else beside them. */
export function drawFigures(settings: Settings, isQuick: boolean, out: string): string {
  const bench: Bench = { ...settings, pick: (full, quick) => (isQuick ? quick : full) };
  const folder = join(out, 'figures');
  mkdirSync(folder, { recursive: true });
  const figures = EXPERIMENTS.map((experiment) => {
    const startedMs = performance.now();
    const figure = experiment(bench);
    writeAtomically(join(folder, `${figure.name}.svg`), lineChartSvg({ notes: [], ...figure }));
    saveResults(folder, figure.name, settings.rounds, { isQuick, ...figure });
    process.stderr.write(`${figure.title}: ${((performance.now() - startedMs) / 1000).toFixed(0)} s\n`);
    return figure;
  });
  const home = resolve(out) === benchFile('../results') ? benchFile('../docs/reference') : folder;
  writeAtomically(
    join(home, 'figures.md'),
    pageOf(figures, relative(home, folder).replaceAll('\\', '/') || '.', settings.rounds, isQuick),
  );
  return `${overview(figures)}\nSaved to ${folder} and ${join(home, 'figures.md')}`;
}

function overview(figures: readonly Figure[]): string {
  return table(
    ['figures', 'experiment', 'the finding'],
    figures.map((figure) => [figure.numbers, figure.title, verdictOf(figure)]),
  );
}

function pageOf(figures: readonly Figure[], folder: string, rounds: number, isQuick: boolean): string {
  const { processor, cores } = describeMachine();
  const sections = figures.map((figure) =>
    [
      `## ${figure.title}`,
      `![${figure.title}](${folder}/${figure.name}.svg)`,
      figure.method,
      `The finding in the thesis (${figure.numbers}): ${figure.finding}`,
      `In warpdevs, the finding **${verdictOf(figure)}**. ${figure.evidence}`,
    ].join('\n\n'),
  );
  return `# The thesis's experiments

Yentl Van Tendeloo's thesis *Activity-aware DEVS simulation* (2014) measures the simulator PythonPDEVS. This page repeats
its experiments with warpdevs, using models and sizes of our own, and says whether each finding still holds. Read it to see how
schedulers, copying and load balancing behave as a model grows. Events **collide** when they happen at the same time.

The command below does all the measurements and writes this page. It saves the pictures and their data in \`results/figures/\`.

\`\`\`sh
npm run bench -- figures --peer adevs=./my-driver   # about half an hour; the peer is optional
npm run bench -- figures --quick --out /tmp/figures  # fewer and smaller runs, in under five minutes
\`\`\`

This is ${isQuick ? 'the quick' : 'the full'} set, on ${cores} cores (${processor}) with Node ${process.versions.node}. A point is the median of ${rounds}
alternating ${rounds === 1 ? 'run' : 'runs'} in fresh processes, and its error bar spans those runs. Speedups beyond ${cores} workers are
[predicted](../guides/speed/profiling.md#how-it-predicts). Each verdict is worked out from the data, so a close verdict may change
when the measurements are repeated. Numbers such as 4.8 are those of the figures in the thesis.

${overview(figures)}
${sections.join('\n\n')}
`;
}
