// Bundles the libraries that `src/vendor/` re-exports, and writes each bundle over the compiler's output for that file.
// As dependencies, these libraries would add more than 30 MB and 60 packages to a user's install, nearly all of it types,
// tests, documents and code that is never loaded. They are devDependencies, so the lock file chooses their versions.
import { readdirSync, writeFileSync } from 'node:fs';
import { bundle, stop } from './esbuild.mjs';
import { licencesOf } from './licences.mjs';

const outdir = 'dist/src/vendor';
const sources = readdirSync('src/vendor').map((name) => `src/vendor/${name}`);

// Names are not minified, since they show in stack traces and in messages.
const bundleAll = (ending, options) =>
  bundle({
    entryPoints: sources.filter((path) => path.endsWith(ending)),
    ...{ outdir, platform: 'node', target: 'node20', minifyWhitespace: true, lineLimit: 200 },
    ...options,
  });

// A CommonJS library in an ES module needs a `require` for Node's own modules.
const defineRequire = "import __module from 'node:module'; const require = __module.createRequire(import.meta.url);";
const modules = await bundleAll('.ts', { format: 'esm', banner: { js: defineRequire } });
const commonJs = await bundleAll('.cts', { format: 'cjs', outExtension: { '.js': '.cjs' } });
await stop();
writeFileSync(`${outdir}/licences.txt`, licencesOf(modules, commonJs));
