// Flame graphs of the workloads, by 0x. Unlike those of `profile --flame`, they tell optimised from interpreted code,
// and can show V8's own C++ functions, which is what work on the kernel needs.
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { CLI, runNode } from './contenders.js';
import { argumentsOf, nameOf, type Case } from './workloads.js';

/** Gives the path of the page. It lies with V8's log in `<out>/<workload>.0x/`, which git ignores. */
export function drawFlameGraph(workload: Case, out: string): string {
  const folder = resolve(out, `${nameOf(workload).replaceAll(' ', '-')}.0x`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(out, { recursive: true });
  const zeroX = [
    createRequire(import.meta.url).resolve('0x/cmd.js'),
    '--working-dir',
    resolve(out),
    '--output-dir',
    folder,
  ];
  const { stderr } = runNode([...zeroX, '--', process.execPath, CLI, 'run', workload.model, ...argumentsOf(workload)]);
  const page = join(folder, 'flamegraph.html');
  if (stderr.includes('Target subprocess error') || !existsSync(page)) {
    throw new Error(`0x made no flame graph of ${nameOf(workload)}:\n${stderr}`);
  }
  return page;
}
