import process from 'node:process';
import { build, formatMessages } from 'esbuild-wasm';

export { stop } from 'esbuild-wasm';

/** Runs esbuild, and returns its metafile, which lists the files that went into the bundle. */
export async function bundle(options) {
  // esbuild-wasm crashes if it logs while standard error is a file. So its errors are thrown, and its warnings printed here.
  const common = { bundle: true, metafile: true, legalComments: 'none', logLevel: 'silent' };
  const { metafile, warnings } = await build({ ...common, ...options });
  for (const warning of await formatMessages(warnings, { kind: 'warning' })) process.stderr.write(warning);
  return metafile;
}
