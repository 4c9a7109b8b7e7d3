import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** The page that 0x makes of one run. `command` is what follows `node`. */
export function flameGraph(command: readonly string[]): string {
  const folder = mkdtempSync(join(tmpdir(), 'warpdevs-flame-'));
  try {
    const tool = createRequire(import.meta.url).resolve('0x/cmd.js');
    const { stderr } = spawnSync(process.execPath, [tool, '--output-dir', folder, '--', process.execPath, ...command], {
      encoding: 'utf8',
      stdio: ['ignore', 'ignore', 'pipe'],
      maxBuffer: 1 << 26,
    });
    const page = join(folder, 'flamegraph.html');
    if (!existsSync(page)) throw new Error(`0x made no flame graph: ${stderr.slice(-1000)}`);
    return readFileSync(page, 'utf8');
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
