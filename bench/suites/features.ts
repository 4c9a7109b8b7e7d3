import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { LOADER, runNode, warpdevs } from '../contenders.js';
import { race } from '../race.js';
import { spreadOf } from '../statistics.js';
import type { Suite } from '../suite.js';
import { milliseconds, raceTable, table } from '../tables.js';
import { HEADLINE, type Workload } from '../workloads.js';

const CHURN = fileURLToPath(new URL('../models/churn.ts', import.meta.url));
const PROBE = fileURLToPath(new URL('../checkpoint-probe.ts', import.meta.url));

/** Each change removes a model, adds one and makes two couplings. The size of the model should not matter. */
export const structure: Suite = ({ rounds }) => {
  const changes = 100_000;
  const races = [1000, 100_000].map((members) => {
    const workload: Workload = {
      ...{ model: 'churn', params: { members, changes }, until: null, headline: false },
      transitions: { internal: members + 2 * changes, external: 1 + changes, confluent: 0 },
      ...{ messages: members + changes, summary: { reports: members + changes } },
    };
    return race(workload, [warpdevs('warpdevs', [], CHURN)], rounds);
  });
  return { text: raceTable(races), data: races };
};

/** A million fire cells, to a file and back. */
export const checkpoints: Suite = ({ rounds }) => {
  const runs = Array.from({ length: rounds }, () => {
    const folder = mkdtempSync(join(tmpdir(), 'warpdevs-bench-'));
    try {
      const [saved, restored] = ['save', 'restore'].map(
        (mode) => JSON.parse(runNode(['--import', LOADER, PROBE, mode, folder]).stdout) as Record<string, number>,
      );
      if (saved.digest !== restored.digest) throw new Error('The restored run has another digest');
      return { 'a new simulation': saved.start, save: saved.save, 'a restored simulation': restored.start };
    } finally {
      rmSync(folder, { recursive: true });
    }
  });
  const data = Object.fromEntries(
    Object.keys(runs[0]).map((name) => [name, spreadOf(runs.map((run) => run[name as keyof typeof run]))]),
  );
  return {
    text: table(
      ['what', 'ms'],
      Object.entries(data).map(([name, spread]) => [name, milliseconds(spread)]),
    ),
    data,
  };
};

/** What the features cost when they are on. */
export const features: Suite = ({ rounds }) => {
  const phold = HEADLINE.filter(({ model }) => model === 'phold')[0];
  const contenders = [
    warpdevs('plain'),
    warpdevs('Classic DEVS', ['--formalism', 'classic']),
    warpdevs('one node traced', ['--trace', 'jsonl=/dev/null', '--trace-models', 'node0']),
    warpdevs('a tenth traced', ['--trace', 'jsonl=/dev/null', '--trace-models', 'node*0']),
  ];
  const races = [race(phold, contenders, rounds)];
  return { text: raceTable(races), data: races };
};
