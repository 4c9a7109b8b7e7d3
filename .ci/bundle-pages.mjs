// Bundles the workbench's page with its libraries, and gathers their licences.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, stop } from 'esbuild-wasm';

const outdir = 'dist/src/workbench';
const own = ['main.tsx', 'style.css', 'index.html', 'icon.svg'].map((name) => `src/workbench/${name}`);
const layoutWorker = 'node_modules/elkjs/lib/elk-worker.min.js';

const { metafile } = await build({
  entryPoints: own,
  loader: { '.html': 'copy', '.svg': 'copy' },
  ...{ outdir, bundle: true, splitting: true, minify: true, metafile: true },
  ...{ format: 'esm', target: 'es2022', legalComments: 'none', logLevel: 'warning' },
});
await stop();
writeFileSync(join(outdir, 'layout-worker.js'), readFileSync(layoutWorker));

const folders = Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
const notices = [...new Set(folders)].sort().map((folder) => {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const texts = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
  const head = `${name} ${version} (${license}). Its source is the npm package of that name.`;
  return [head, ...texts.map((file) => readFileSync(join(folder, file), 'utf8'))].join('\n\n');
});
writeFileSync(join(outdir, 'licences.txt'), notices.join(`\n${'-'.repeat(80)}\n\n`));
