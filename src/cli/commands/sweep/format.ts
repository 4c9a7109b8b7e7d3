import { labelOf, varying, type Design } from '../../../experiments/sweeps/design.js';
import type { Estimate } from '../../../experiments/sweeps/results/estimate.js';
import { describeIntervals, type Results } from '../../../experiments/sweeps/results/results.js';
import { formatCount, formatRows } from '../../output/format.js';

const MOST_LISTED_FAILURES = 20;

/** The model, with the parameters that are the same at every point. */
export function titleOf(model: string, { axes }: Design): string {
  const fixed = axes.filter(({ values }) => values.length === 1);
  return [model, ...fixed.map(({ name, values }) => `${name}=${values[0]}`)].join(' ');
}

export function formatSweep(model: string, results: Results): string {
  const { design, measures, points } = results;
  const names = varying(design.axes).map(({ name }) => name);
  const hasFailures = points.some(({ failures }) => failures.length > 0);
  const rows = [
    [...names, ...measures, ...(hasFailures ? ['failed'] : [])],
    ...points.map(({ params, estimates, failures }) => [
      ...names.map((name) => String(params[name])),
      ...estimates.map(formatEstimate),
      ...(hasFailures ? [String(failures.length)] : []),
    ]),
  ];
  return `${titleOf(model, design)}: ${describeIntervals(results)}\n${formatRows(rows)}`;
}

/** Rounds to the second digit of the interval's half width, beyond which digits are noise. */
function formatEstimate({ mean, high }: Estimate): string {
  if (mean === null) return '-';
  const halfWidth = high === null ? 0 : high - mean;
  const plain = String(Number.isInteger(mean) ? mean : Number(mean.toPrecision(6)));
  if (halfWidth === 0) return high === null ? plain : `${plain} ± 0`;
  const decimals = Math.max(0, 1 - Math.floor(Math.log10(halfWidth)));
  if (decimals > 8) return `${plain} ± ${halfWidth.toExponential(1)}`;
  return `${mean.toFixed(decimals)} ± ${halfWidth.toFixed(decimals)}`;
}

export function formatSweepJson(model: string, { design, confidence, measures, points }: Results): string {
  const described = points.map(({ params, estimates, failures }) => ({
    params,
    measures: Object.fromEntries(measures.map((name, index) => [name, estimates[index]])),
    failures,
  }));
  const all = { model, replications: design.replications, seed: design.options.seed, confidence, points: described };
  // JSON would write an infinite parameter as null.
  const spell = (_: string, value: unknown): unknown =>
    value === Infinity || value === -Infinity ? `${value}` : value;
  return `${JSON.stringify(all, spell)}\n`;
}

/** Describes the first failure of each point, with the parameters and the seed that repeat it. */
export function describeFailures({ design, points }: Results): string | undefined {
  const failed = points.filter(({ failures }) => failures.length > 0);
  if (failed.length === 0) return undefined;
  const count = failed.reduce((sum, { failures }) => sum + failures.length, 0);
  const lines = failed.slice(0, MOST_LISTED_FAILURES).map(({ params, failures: [{ seed, error }, ...more] }) => {
    const run = `${labelOf(params, varying(design.axes))} --seed ${seed}`.trim();
    return `  ${run}${more.length > 0 ? ` and ${more.length} more` : ''}: ${error}`;
  });
  if (failed.length > lines.length) lines.push(`  and at ${failed.length - lines.length} more points`);
  const title = `${formatCount(count)} of ${formatCount(points.length * design.replications)} runs failed`;
  return [title, ...lines].join('\n');
}
