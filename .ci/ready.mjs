// Makes a checkout ready to run: installs and builds whatever is missing or stale. `--build` only builds, from nothing.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, relative } from 'node:path';
import process from 'node:process';
import { fileURLToPath, URL } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const builtStamp = 'dist/.built';
// It is written after the vendored libraries' bundles, so it also tells how old they are.
const vendorLicences = join('dist/src/vendor/licences.txt');
// Standard output is kept for the command that the user asked for.
const stdio = ['ignore', 2, 2];
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const withContents = (folder) =>
  existsSync(folder) ? [folder, ...readdirSync(folder, { recursive: true }).map((name) => join(folder, name))] : [];
const changedSince = (stamp, paths) => paths.some((path) => changedAt(path) > changedAt(stamp));
const BUILD_SETTINGS = ['tsconfig.json', 'package-lock.json', ...withContents('.ci')];

function install() {
  const { status } = spawnSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { stdio, shell: true });
  if (status !== 0) process.exit(status ?? 1);
}

/** The compiler redoes only what has changed, and so leaves behind what it made of a file that is gone. */
function removeStaleOutput() {
  for (const path of [builtStamp, 'dist/src/workbench']) rmSync(path, { recursive: true, force: true });
  for (const path of [...withContents('dist/src'), ...withContents('dist/native-free')]) {
    const source = relative('dist', path).replace(/\.(c?)js$|\.d\.(c?)ts$/, '.$1$2ts');
    if (path !== vendorLicences && !existsSync(source)) rmSync(path, { recursive: true, force: true });
  }
}

async function runNode(...args) {
  const [status] = await once(spawn(process.execPath, args, { stdio }), 'close');
  return status === 0;
}

/** The vendored libraries are bundled after the compiler has run, since their bundles replace some of its output. */
async function compile() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  if (!(await runNode(tsc, '--incremental', '--tsBuildInfoFile', 'dist/.tsbuildinfo'))) return false;
  const inputs = [...BUILD_SETTINGS, ...withContents('src/vendor'), ...withContents('dist/src/vendor')];
  return !changedSince(vendorLicences, inputs) || runNode('.ci/bundle-vendor.mjs');
}

async function build() {
  const startedAt = new Date();
  removeStaleOutput();
  const successes = await Promise.all([compile(), runNode('.ci/bundle-pages.mjs')]);
  if (successes.includes(false)) process.exit(1);
  chmodSync('dist/src/cli/main.js', 0o755);
  writeFileSync(builtStamp, '');
  // A file that was saved during the build counts as newer.
  utimesSync(builtStamp, startedAt, startedAt);
}

if (process.argv.includes('--build')) {
  rmSync('dist', { recursive: true, force: true });
  await build();
} else {
  const installed = changedAt('node_modules/typescript') > 0;
  // npm writes its hidden lock file a moment before or after the visible one.
  const outdated = changedAt('package-lock.json') > changedAt('node_modules/.package-lock.json') + 2000;
  if (!installed || outdated) install();
  const sources = [...BUILD_SETTINGS, ...withContents('src'), ...withContents('native-free')];
  if (changedSince(builtStamp, sources)) await build();
}
