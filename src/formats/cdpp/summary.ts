import type { CellValue } from '../../cells/plan.js';
import { placeOf } from '../../core/modelling/composition/lattice.js';
import { spellTime } from '../../files/reading/clock-time.js';
import type { States } from '../../simulation/api/states.js';
import { Outputs, OUTPUTS_NAME, type Output } from './atomics/implicit-models.js';
import { alwaysMatches } from './rules/compile.js';
import { groupsOf } from './space.js';
import { walk, type CoupledGroup } from './structure/outline.js';

const MOST_SHOWN_OUTPUTS = 5;

/**
 * The result of a CD++ run: the final values of each cell space, and the outputs of the top model. An undefined value
 * is null.
 */
export interface CdppSummary {
  readonly spaces: Record<
    string,
    { readonly shape: readonly number[]; readonly values: unknown[]; readonly ports: Record<string, unknown[]> }
  >;
  readonly outputs: readonly Output[];
}

/** Reads the summary from a run. `warn` is called if there were cells for which no rule was true. */
export function summarize(top: CoupledGroup, run: States, warn: (text: string) => void): CdppSummary {
  const spaces = [...walk(top)].flatMap(({ outline: space, path }) => {
    if (space.kind !== 'space') return [];
    const { name, shape, channels } = space;
    if (!groupsOf(space).every(alwaysMatches)) {
      const times = run.cellFieldOf(path, 'unmatchedAt') as Float64Array;
      const count = times.filter(Number.isFinite).length;
      const first = times.reduce((least, time) => Math.min(least, time));
      const example = `${name}(${placeOf(times.indexOf(first), shape).join()}) at ${spellTime(first, false)}`;
      if (count > 0) {
        warn(
          `In ${count} of the cells, no rule was true at some time, so nothing changed then. The first was ${example}.`,
        );
      }
    }
    const read = (field: string): unknown[] => Array.from(run.cellFieldOf(path, field), withNulls);
    return [
      [
        name,
        { shape, values: read('value'), ports: Object.fromEntries(channels.map((port) => [port, read(`~${port}`)])) },
      ] as const,
    ];
  });
  const { pages = [], latest = [] } = top.outputs.length === 0 ? {} : run.stateOf(OUTPUTS_NAME, Outputs);
  const outputs = [...pages.flat(), ...latest].map((output) => ({ ...output, value: withNulls(output.value) }));
  return { spaces: Object.fromEntries(spaces), outputs };
}

/** Rows of labels and texts for the terminal, with statistics in place of the values of all cells. */
export function describeSummary({ spaces, outputs }: CdppSummary): [string, string][] {
  const rows = Object.entries(spaces).flatMap(([name, { shape, values, ports }]): [string, string][] => [
    [name, `${shape.join(' × ')} cells: ${describeValues(values)}`],
    ...Object.entries(ports).map(([port, list]): [string, string] => [`${name} ~${port}`, describeValues(list)]),
  ]);
  if (outputs.length > 0) {
    rows.push([
      'outputs',
      `${outputs.length}${outputs.length > MOST_SHOWN_OUTPUTS ? `, of which these are the last` : ''}`,
    ]);
  }
  for (const { timeMs, port, value } of outputs.slice(-MOST_SHOWN_OUTPUTS)) {
    rows.push(['', `${spellTime(timeMs, false)} ${port} ${JSON.stringify(value)?.replaceAll('null', '?')}`]);
  }
  return rows;
}

/** Reduces a summary to a few statistics, which are the measures of a sweep. */
export function condenseSummary({ spaces, outputs }: CdppSummary, ports: readonly string[]): unknown {
  const channels = Object.entries(spaces).flatMap(([name, { values, ports: others }]) => [
    [name, statisticsOf(values)] as const,
    ...Object.entries(others).map(([port, list]) => [`${name}~${port}`, statisticsOf(list)] as const),
  ]);
  const sent = ports.map((name) => {
    const values = outputs.flatMap(({ port, value }) => (port === name ? [value] : []));
    return [name, { count: values.length, mean: statisticsOf(values).mean }] as const;
  });
  return { spaces: Object.fromEntries(channels), outputs: Object.fromEntries(sent) };
}

/** A tuple counts as its first item. If no value is defined, `mean`, `least` and `most` are NaN. */
function statisticsOf(values: readonly unknown[]): Record<'mean' | 'least' | 'most' | 'undefined', number> {
  let count = 0;
  let sum = 0;
  let least = Infinity;
  let most = -Infinity;
  for (const each of values as (CellValue | null)[]) {
    const value = typeof each === 'number' ? each : (each?.[0] ?? null);
    if (value === null) continue;
    count++;
    sum += value;
    least = Math.min(least, value);
    most = Math.max(most, value);
  }
  if (count === 0) least = most = NaN;
  return { mean: sum / count, least, most, undefined: values.length - count };
}

function describeValues(values: readonly unknown[]): string {
  const { mean, least, most, undefined: missing } = statisticsOf(values);
  const spell = (value: number): number => Number(value.toPrecision(6));
  const range =
    missing === values.length ? [] : [`from ${spell(least)} to ${spell(most)}, with a mean of ${spell(mean)}`];
  return [...range, ...(missing > 0 ? [`${missing} undefined`] : [])].join('; ');
}

/** Replaces NaN, which stands for CD++'s `?`, with null, as JSON would. */
function withNulls(value: unknown): unknown {
  return Array.isArray(value) ? value.map(withNulls) : Number.isNaN(value) ? null : value;
}
