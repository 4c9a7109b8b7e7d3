import { fileURLToPath } from 'node:url';
import type { Report } from 'warpdevs';
import { CLI, runNode } from '../contenders.js';
import { spreadOf, type Spread } from '../statistics.js';
import type { Suite } from '../suite.js';
import { milliseconds, table, times } from '../tables.js';

const FLAGS = {
  crossing: ['--until', '8e8'],
  gpt: ['--param', 'observation=8e6'],
  network: ['--until', '2e6'],
};

/** Each example against its twin, by turns and in fresh processes. The two must end in the same state. */
export const diagrams: Suite = ({ rounds }) => {
  const data = Object.entries(FLAGS).map(([name, flags]) => {
    const files = [`../../docs/examples/${name}.ddml.json`, `../twins/${name}.ts`];
    const run = (file: string): Report =>
      JSON.parse(
        runNode([CLI, 'run', fileURLToPath(new URL(file, import.meta.url)), ...flags, '--json']).stdout,
      ) as Report;
    const runs = Array.from({ length: rounds }, () => files.map(run));
    if (new Set(runs.flat().map(({ digest }) => digest)).size > 1) throw new Error(`${name} and its twin disagree`);
    const [drawn, twin] = files.map((_, way): Record<'setup' | 'simulate', Spread> => ({
      setup: spreadOf(runs.map((round) => round[way].seconds.setup)),
      simulate: spreadOf(runs.map((round) => round[way].seconds.simulate)),
    }));
    const { internal, external, confluent } = runs[0][0].transitions;
    return { name, transitions: internal + external + confluent, drawn, twin };
  });
  const rows = data.map(({ name, transitions, drawn, twin }) => [
    ...[name, transitions.toLocaleString('en'), milliseconds(drawn.simulate), milliseconds(twin.simulate)],
    ...[times(drawn.simulate.median / twin.simulate.median), milliseconds(drawn.setup), milliseconds(twin.setup)],
  ]);
  const header = ['model', 'transitions', 'drawn, ms', 'twin, ms', 'drawn / twin', 'setup drawn, ms', 'setup twin, ms'];
  return { text: table(header, rows), data };
};
