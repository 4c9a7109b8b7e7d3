import type { LineChart, Series } from '../../dist/src/experiments/charts/line-chart.js';
import type { Settings } from '../suite.js';

export interface Figure extends Omit<LineChart, 'notes'> {
  /** Of its files. */
  readonly name: string;
  /** Its numbers in the thesis. */
  readonly numbers: string;
  readonly method: string;
  /** What the thesis found. */
  readonly finding: string;
  /** The finding's parts, as tested on these measurements, and the figures that decide them. */
  readonly tests: readonly boolean[];
  readonly evidence: string;
  readonly notes?: readonly string[];
  /** What its chart does not show. */
  readonly details?: unknown;
}

export interface Bench extends Settings {
  /** Of two choices, the one for this mode. */
  readonly pick: <Choice>(full: Choice, quick: Choice) => Choice;
}

export type Experiment = (bench: Bench) => Figure;

export function verdictOf({ tests }: Figure): string {
  if (tests.length === 0) return 'not tested';
  return tests.every(Boolean) ? 'holds' : tests.some(Boolean) ? 'holds in part' : 'does not hold';
}

/** By label: each series' value at one place, counted as `Array.prototype.at` does. */
export function valuesAt(series: readonly Series[], place: number): Record<string, number> {
  return Object.fromEntries(series.map(({ label, points }) => [label, points.at(place)?.y ?? NaN]));
}

/** The name with the least value, among `names`. */
export function leastOf(values: Record<string, number>, names: readonly string[] = Object.keys(values)): string {
  return names.reduce((least, name) => (values[name] < values[least] ? name : least));
}
