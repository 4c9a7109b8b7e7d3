import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { join } from 'node:path';

export function describeMachine(): { processor: string; cores: number; memoryGigabytes: number; system: string } {
  return {
    processor: cpus()[0]?.model,
    cores: availableParallelism(),
    memoryGigabytes: Math.round(totalmem() / 2 ** 30),
    system: `${process.platform} ${process.arch}`,
  };
}

/** Writes `<suite>.json`, whole or not at all, with the machine and the versions. */
export function saveResults(folder: string, suite: string, rounds: number, data: unknown): string {
  const { version } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8')) as {
    version: string;
  };
  const machine = describeMachine();
  const versions = { warpdevs: version, node: process.versions.node, v8: process.versions.v8 };
  const record = { suite, date: new Date().toISOString().slice(0, 10), machine, versions, rounds, data };
  const text = JSON.stringify(record, null, 1).replace(/\[[\d\s.,e+-]+\]/g, (numbers) => numbers.replace(/\s+/g, ''));
  const path = join(folder, `${suite}.json`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${path}.partial`, `${text}\n`);
  renameSync(`${path}.partial`, path);
  return path;
}
