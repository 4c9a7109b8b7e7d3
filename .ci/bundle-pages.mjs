// Bundles the code that runs in a browser with its libraries: the workbench, and the page of a flame graph.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundle, stop } from './esbuild.mjs';
import { licencesOf } from './licences.mjs';

const outdir = 'dist/src/workbench';
const own = (...names) => names.map((name) => `src/workbench/${name}`);
const layoutWorker = 'node_modules/elkjs/lib/elk-worker.min.js';
const common = { minify: true, target: 'es2022' };

const workbench = await bundle({
  entryPoints: own('main.tsx', 'style.css', 'index.html', 'icon.svg'),
  loader: { '.html': 'copy', '.svg': 'copy' },
  ...{ ...common, outdir, format: 'esm', splitting: true },
});
// These two are inlined in each flame graph, so they can share no file with the workbench.
const flameGraph = await bundle({
  entryPoints: own('flame-graph/main.tsx', 'flame-graph/style.css'),
  ...{ ...common, outdir: join(outdir, 'flame-graph'), format: 'iife' },
});
await stop();
writeFileSync(join(outdir, 'layout-worker.js'), readFileSync(layoutWorker));
writeFileSync(join(outdir, 'licences.txt'), licencesOf(workbench));
writeFileSync(join(outdir, 'flame-graph/licences.txt'), licencesOf(flameGraph));
