// Makes a checkout ready to run: installs and builds whatever is missing or stale. `--build` only builds.
import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import process from 'node:process';
import { fileURLToPath, URL } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const builtStamp = 'dist/.built';
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const withContents = (folder) => [
  folder,
  ...readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
];

function run(command, args, shell = false) {
  // Standard output is kept for the command that the user asked for.
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2], shell });
  if (status !== 0) process.exit(status ?? 1);
}

function build() {
  rmSync('dist', { recursive: true, force: true });
  run(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')]);
  run(process.execPath, ['.ci/bundle.mjs']);
  chmodSync('dist/src/cli/main.js', 0o755);
  writeFileSync(builtStamp, '');
}

if (process.argv.includes('--build')) {
  build();
} else {
  const installed = changedAt('node_modules/typescript') > 0;
  // npm writes its hidden lock file a moment before or after the visible one.
  const outdated = changedAt('package-lock.json') > changedAt('node_modules/.package-lock.json') + 2000;
  if (!installed || outdated) run('npm ci --include=dev --ignore-scripts --no-audit --no-fund', [], true);
  const sources = ['tsconfig.json', ...withContents('src'), ...withContents('native-free')];
  if (sources.some((path) => changedAt(path) > changedAt(builtStamp))) build();
}
