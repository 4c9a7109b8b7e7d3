import type { Race } from './race.js';
import type { Spread } from './statistics.js';

/** As Markdown, which also reads well on a terminal. */
export function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const widths = header.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column].length)));
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |\n`;
  return [header, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('');
}

export function milliseconds({ median, min, max }: Spread): string {
  const show = (seconds: number): string => (1000 * seconds).toFixed(seconds < 0.01 ? 1 : 0);
  return `${show(median)} (${show(min)}–${show(max)})`;
}

export function times(ratio: number): string {
  return `${ratio.toFixed(2)}×`;
}

/** Each contender's times, and their ratio to the first contender's. */
export function raceTable(races: readonly Race[]): string {
  const rows = races.flatMap(({ workload, standings }) =>
    Object.entries(standings).map(([name, { setup, simulate, total }], index, [[, first]]) => [
      index === 0 ? workload : '',
      name,
      milliseconds(setup),
      milliseconds(simulate),
      index === 0 ? '' : times(simulate.median / first.simulate.median),
      index === 0 ? '' : times(total.median / first.total.median),
    ]),
  );
  return table(['workload', 'run by', 'setup, ms', 'event loop, ms', 'loop / first', 'both / first'], rows);
}
