import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { startsAlive } from '../models/life.js';
import { spreadOf } from '../statistics.js';
import type { Suite } from '../suite.js';
import { milliseconds, table } from '../tables.js';
import { peakMegabytes } from './memory.js';

const TWIN = fileURLToPath(new URL('../models/life.ts', import.meta.url));
const LIFE_100 = fileURLToPath(new URL('../../../shared/cdpp/models/life100/life100.ma', import.meta.url));

function lifeText(size: number): string {
  const offsets = [-1, 0, 1].flatMap((row) => [-1, 0, 1].map((column) => `life(${row},${column})`));
  const rowOf = (row: number): string =>
    Array.from({ length: size }, (_, column) => startsAlive(row * size + column)).join('');
  return `[top] components : life
    [life] type : cell dim : (${size},${size}) delay : transport defaultDelayTime : 100 border : wrapped
    neighbors : ${offsets.join(' ')} initialValue : 0 localTransition : conway
    ${Array.from({ length: size }, (_, row) => `initialRowValue : ${row} ${rowOf(row)}`).join('\n')}
    [conway]
    rule : 1 100 { (0,0) = 1 and (trueCount = 3 or trueCount = 4) }
    rule : 1 100 { (0,0) = 0 and trueCount = 3 }
    rule : 0 100 { t }\n`;
}

/** 100 generations of Life. All ways of running one size must make the same transitions. */
export const cells: Suite = ({ rounds }) => {
  const folder = mkdtempSync(join(tmpdir(), 'warpdevs-bench-'));
  try {
    const large = join(folder, 'life.ma');
    writeFileSync(large, lifeText(1000));
    const ways = Object.entries({
      ...(existsSync(LIFE_100) && { 'life100.ma': [LIFE_100] }),
      '1000 × 1000, .ma': [large],
      '1000 × 1000, TypeScript': [TWIN],
      '1000 × 1000, .ma, 2 workers': [large, '--workers', '2'],
      '1000 × 1000, .ma, 2 optimistic workers': [large, '--workers', '2', '--sync', 'optimistic'],
    });
    const runs = Array.from({ length: rounds }, () =>
      ways.map(([, args]) => {
        const startedMs = performance.now();
        return { ...peakMegabytes([...args, '--until', '10001']), process: (performance.now() - startedMs) / 1000 };
      }),
    );
    const data = ways.map(([name], way) => {
      const own = runs.map((round) => round[way]);
      const { internal, external, confluent } = own[0].report.transitions;
      return {
        ...{
          name,
          updates: internal + external + confluent,
          megabytes: spreadOf(own.map(({ megabytes }) => megabytes)),
        },
        ...{
          setup: spreadOf(own.map(({ report }) => report.seconds.setup)),
          process: spreadOf(own.map(({ process }) => process)),
        },
        simulate: spreadOf(own.map(({ report }) => report.seconds.simulate)),
      };
    });
    if (new Set(data.slice(-4).map(({ updates }) => updates)).size > 1) {
      throw new Error('The ways of running Life disagree');
    }
    const rows = data.map(({ name, updates, setup, simulate, process, megabytes }) => [
      ...[name, milliseconds(setup), milliseconds(simulate), milliseconds(process)],
      ...[((1e9 * simulate.median) / updates).toFixed(0), megabytes.median.toFixed(0)],
    ]);
    return {
      text: table(['Life', 'setup, ms', 'event loop, ms', 'whole process, ms', 'ns per update', 'peak, MB'], rows),
      data,
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
};
