import { fileURLToPath } from 'node:url';
import type { Report } from 'warpdevs';
import { CLI, LOADER, runNode } from '../contenders.js';
import { spreadOf, type Spread } from '../statistics.js';
import type { Suite } from '../suite.js';
import { milliseconds, table } from '../tables.js';
import { argumentsOf, HEADLINE, nameOf } from '../workloads.js';

const PROBE = fileURLToPath(new URL('../allocation-probe.ts', import.meta.url));
const PRINT_PEAK = 'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

/** Bytes allocated per transition, in the second half of each numeric workload that moves the clock. */
export const allocation: Suite = ({ rounds }) => {
  const data = HEADLINE.filter(({ until }) => until !== null).map((workload) => {
    const probe = (mode: string): number =>
      Number(runNode(['--import', LOADER, PROBE, JSON.stringify(workload), mode]).stdout);
    const measure = (mode: string): Spread => spreadOf(Array.from({ length: rounds }, () => probe(mode)));
    return { workload: nameOf(workload), commandLine: measure('tuned'), library: measure('plain') };
  });
  const rows = data.map(({ workload, commandLine, library }) => [
    workload,
    commandLine.median.toFixed(2),
    library.median.toFixed(2),
  ]);
  return { text: table(['bytes per transition', "with the command line's V8 flags", 'without'], rows), data };
};

/** Of the whole process of `warpdevs run`. Threads print the figure too, and the main thread does so last. */
export function peakMegabytes(args: readonly string[]): { megabytes: number; report: Report } {
  const { stdout, stderr } = runNode(['--import', PRINT_PEAK, CLI, 'run', ...args, '--json']);
  return { megabytes: (1024 * Number(stderr.trim().split('\n').at(-1))) / 1e6, report: JSON.parse(stdout) as Report };
}

/** Setup time and the peak memory of the whole process, for ever larger fires. */
export const scale: Suite = ({ rounds }) => {
  const data = [250, 500, 1000].map((size) => {
    const flags = argumentsOf({ params: { size, spacing: 30, quantum: 1 }, until: 1000.5 });
    const runs = Array.from({ length: rounds }, () => peakMegabytes(['fire', ...flags]));
    return {
      cells: size * size,
      setup: spreadOf(runs.map(({ report }) => report.seconds.setup)),
      peakMegabytes: spreadOf(runs.map(({ megabytes }) => megabytes)),
    };
  });
  const rows = data.map(({ cells, setup, peakMegabytes }) => [
    String(cells),
    milliseconds(setup),
    ((1e6 * setup.median) / cells).toFixed(2),
    peakMegabytes.max.toFixed(0),
  ]);
  return { text: table(['cells', 'setup, ms', 'setup per cell, µs', 'peak memory, MB'], rows), data };
};
