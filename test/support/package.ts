// The package as a newcomer gets it, outside the checkout. Installing needs git, and the npm registry or its cache.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './index.js';

/** Without what would tie npm and git to the checkout. */
const inherited = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)|^GIT_(DIR|INDEX)/.test(name)),
);
const env = { ...inherited, NODE_EXTRA_CA_CERTS: process.env.CERTIFICATES_FOR_NPM };

export const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' }).trim();

/** The files that a commit would have now. */
export function copyCheckout(folder) {
  for (const file of run(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0')) {
    if (file !== '' && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(folder, file));
  }
}

/** Makes `folder` a project that depends on the package at `source`. By default it lacks piscina's optional native addon. */
export function install(folder, source, flags = ['--omit=optional']) {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  run(folder, 'npm', 'install', ...flags, '--prefer-offline', '--no-audit', '--no-fund', source);
}

/**
 * Packs the build that is there, installs it in `folder`, and returns the path of the pack. A copy without scripts is
 * packed, so npm builds nothing.
 */
export function installPacked(folder) {
  const source = `${folder}-source`;
  copyCheckout(source);
  cpSync(join(ROOT, 'dist'), join(source, 'dist'), { recursive: true });
  const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  writeFileSync(join(source, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  const pack = join(source, run(source, 'npm', 'pack', '--silent'));
  install(folder, pack);
  return pack;
}
