// Gathers the licences of the libraries in a bundle, which must travel with it.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const LEGAL_FILE = /^(licen[cs]e|notice|third-party-notices)/i;

/** The text of `licences.txt` for the bundles that esbuild's `metafiles` describe. */
export function licencesOf(...metafiles) {
  const paths = metafiles.flatMap(({ inputs }) => Object.keys(inputs));
  const folders = paths.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
  return [...new Set(folders)]
    .sort()
    .map(noticeOf)
    .join(`\n${'-'.repeat(80)}\n\n`);
}

function noticeOf(folder) {
  const read = (file) => readFileSync(join(folder, file), 'utf8');
  const { name, version, license } = JSON.parse(read('package.json'));
  const files = readdirSync(folder).sort();
  const legal = files.filter((file) => LEGAL_FILE.test(file));
  // A library without a file for its licence states it in its README.
  const texts = legal.length > 0 ? legal : files.filter((file) => /^readme/i.test(file));
  const head = `${name} ${version} (${license}). Its source is the npm package of that name.`;
  return [head, ...texts.map(read)].join('\n\n');
}
