// The entry point `warpdevs/register`. Importing it installs the module hooks with which this thread imports
// TypeScript.
import nodeModule from 'node:module';
import type { Transpiler } from './modules/hooks.js';
import { staleWarningFlag } from './modules/stale-flag.js';

/** Hooks on the importing thread start faster, and Node 26 deprecates the others. Early versions of them broke CommonJS. */
function hasReliableThreadHooks(): boolean {
  const [major, minor, patch] = process.versions.node.split('.').map(Number);
  // The first reliable versions are 22.22.3, 24.11.1 and 25.1.0, written here as 1000 * minor + patch.
  const firstReliable: Record<number, number | undefined> = { 22: 22_003, 24: 11_001, 25: 1_000 };
  return major >= 26 || 1000 * minor + patch >= (firstReliable[major] ?? Infinity);
}

if (hasReliableThreadHooks() && (process.features as { require_module?: boolean }).require_module === true) {
  // Only the thread that runs the hooks should spend time on loading them.
  const require = nodeModule.createRequire(import.meta.url);
  const { initialize, load, resolve } = require('./modules/hooks.js') as typeof import('./modules/hooks.js');
  initialize({ hasWarned: staleWarningFlag(), transpiler: require('./typescript/transpile.js') as Transpiler });
  (nodeModule as unknown as { registerHooks(hooks: object): void }).registerHooks({ resolve, load });
} else {
  nodeModule.register('./modules/hooks.js', import.meta.url, { data: { hasWarned: staleWarningFlag() } });
}
