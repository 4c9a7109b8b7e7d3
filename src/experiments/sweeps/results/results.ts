import { show } from '../../../core/errors.js';
import { hint } from '../../../core/names.js';
import { pointsOf, type Design, type Point } from '../design.js';
import type { Outcomes } from '../sweep.js';
import { estimate, type Estimate } from './estimate.js';

/** The statistics of one point of the grid. */
export interface PointResult {
  readonly params: Point;
  /** An estimate for each of the sweep's measures, in their order. */
  readonly estimates: readonly Estimate[];
  readonly failures: readonly { readonly seed: number; readonly error: string }[];
}

/** The statistics of a whole sweep. */
export interface Results {
  readonly design: Design;
  readonly confidence: number;
  readonly measures: readonly string[];
  readonly points: readonly PointResult[];
  readonly warnings: readonly string[];
}

/**
 * Estimates each measure at each point, or only the `chosen` measures. It reads the outcomes in the order of the grid,
 * so the results do not depend on the order in which the runs ended.
 */
export function resultsOf(design: Design, outcomes: Outcomes, confidence: number, chosen?: readonly string[]): Results {
  const warnings = new Set<string>();
  const found = new Set<string>();
  const samples = outcomes.map((ofPoint) => {
    const byName = new Map<string, number[]>();
    for (const outcome of ofPoint) {
      if ('error' in outcome) continue;
      for (const warning of outcome.warnings) warnings.add(warning);
      for (const [name, value] of outcome.measures) {
        found.add(name);
        if (!byName.has(name)) byName.set(name, []);
        if (Number.isFinite(value)) byName.get(name)?.push(value);
      }
    }
    return byName;
  });
  // A misspelt name is only a warning, since it must not cost the results of a long sweep.
  const unknown = (chosen ?? []).filter((name) => found.size > 0 && !found.has(name));
  for (const name of unknown) warnings.add(`There is no measure ${show(name)}, so all are shown. ${hint(name, found)}`);
  const measures = [...(chosen === undefined || unknown.length > 0 ? found : new Set(chosen))];

  const points = pointsOf(design.axes).map((params, point): PointResult => {
    const failures = outcomes[point].flatMap((outcome, replication) =>
      'error' in outcome ? [{ seed: design.options.seed + replication, error: outcome.error }] : [],
    );
    const estimates = measures.map((name) => {
      const values = samples[point].get(name) ?? [];
      if (values.length + failures.length < design.replications) {
        warnings.add(`Some runs gave no finite number for ${show(name)}, and are left out of its means.`);
      }
      return estimate(values, confidence);
    });
    return { params, estimates, failures };
  });
  return { design, confidence, measures, points, warnings: [...warnings] };
}

/** A caption that says what the means and intervals are. */
export function describeIntervals({ design: { replications }, confidence }: Results): string {
  if (replications === 1) return 'one replication, so no intervals';
  return `means of ${replications} replications, with ${Number((100 * confidence).toPrecision(12))}% confidence intervals`;
}
