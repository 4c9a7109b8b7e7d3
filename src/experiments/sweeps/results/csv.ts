import { csvRow } from '../../../core/tracing/escaping.js';
import type { Outcomes } from '../sweep.js';
import type { Results } from './results.js';

const FIGURES = ['count', 'mean', 'deviation', 'low', 'high'] as const;

/** The estimates as CSV, with a row for each point and measure. */
export function meansCsv({ design: { axes }, measures, points }: Results): string {
  const rows = points.flatMap(({ params, estimates, failures }) =>
    estimates.map((estimate, index) =>
      csvRow([
        ...axes.map(({ name }) => params[name]),
        measures[index],
        ...FIGURES.map((figure) => estimate[figure] ?? ''),
        failures.length,
      ]),
    ),
  );
  return csvRow([...axes.map(({ name }) => name), 'measure', ...FIGURES, 'failed']) + rows.join('');
}

/** The raw measures as CSV, with a row for each replication. */
export function runsCsv({ design: { axes, options }, measures, points }: Results, outcomes: Outcomes): string {
  const rows = points.flatMap(({ params }, point) =>
    outcomes[point].map((outcome, replication) => {
      const values = new Map('error' in outcome ? [] : outcome.measures);
      return csvRow([
        ...axes.map(({ name }) => params[name]),
        options.seed + replication,
        ...measures.map((name) => values.get(name) ?? ''),
        'error' in outcome ? outcome.error : '',
      ]);
    }),
  );
  return csvRow([...axes.map(({ name }) => name), 'seed', ...measures, 'error']) + rows.join('');
}
