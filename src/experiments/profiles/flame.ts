// Runs a model under V8's sampling profiler, and makes one HTML page of the result, which needs no other file.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { OWN_FILES } from '../../files/own-files.js';
import { escapeXml } from '../../core/tracing/escaping.js';
import { ProcessRunner } from '../timing/process-runner.js';
import { callTreeOf, type CpuProfile, type Frame, type Origin } from './call-tree.js';

/** The build makes the page's script and style from `src/workbench/flame-graph/`. */
const PAGE_FILES = join(OWN_FILES, 'src/workbench/flame-graph');
/** Node writes a file for each thread, named `CPU.<date>.<time>.<process>.<thread>.<serial>.cpuprofile`. */
const MAIN_THREAD_PROFILE = /\.0\.\d+\.cpuprofile$/;

/** The flame graph of one run. `command` is what follows `node`. */
export function flameGraph(command: readonly string[]): string {
  const title = ['warpdevs', ...command.slice(1).filter((word) => word !== '--json')].join(' ');
  return pageOf(title, callTreeOf(profileOf(command), locate));
}

function profileOf(command: readonly string[]): CpuProfile {
  const folder = mkdtempSync(join(tmpdir(), 'warpdevs-flame-'));
  try {
    new ProcessRunner(['--cpu-prof', `--cpu-prof-dir=${folder}`, ...command], () => {}).run([]);
    const name = readdirSync(folder).find((file) => MAIN_THREAD_PROFILE.test(file));
    if (name === undefined) throw new Error('Node wrote no CPU profile, so there is no flame graph');
    return JSON.parse(readFileSync(join(folder, name), 'utf8')) as CpuProfile;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function locate(url: string): { file: string; origin: Origin } {
  if (url.startsWith('warpdevs:')) return { file: url, origin: 'generated' };
  if (!url.startsWith('file:')) return { file: url, origin: 'runtime' };
  const path = fileURLToPath(url);
  if (path.startsWith(OWN_FILES)) {
    return { file: join('warpdevs', 'dist', relative(OWN_FILES, path)), origin: 'warpdevs' };
  }
  const inPackage = path.split(`${sep}node_modules${sep}`).slice(1).at(-1);
  if (inPackage !== undefined) return { file: inPackage, origin: 'runtime' };
  return { file: relative('', path), origin: 'model' };
}

function pageOf(title: string, tree: Frame): string {
  const read = (name: string): string => readFileSync(join(PAGE_FILES, name), 'utf8');
  // Names come from the user's code. Without a literal "<", none of them can end the script element.
  const data = JSON.stringify(tree).replaceAll('<', '\\u003c');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeXml(title)}</title>
<link rel="icon" href="data:,">
<style>${read('style.css')}</style>
</head>
<body>
<script type="application/json" id="flamegraph">${data}</script>
<script>${read('main.js')}</script>
<script type="text/plain" id="licences">${read('licences.txt')}</script>
</body>
</html>
`;
}
