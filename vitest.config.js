import { availableParallelism } from 'node:os';
import process from 'node:process';
import { fileURLToPath, URL } from 'node:url';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const built = (path) => fileURLToPath(new URL(`dist/src/${path}`, import.meta.url));
const FULL_TESTS = 'test/**/*.full.test.ts';
// By default a core is kept free, which on two cores would leave one file at a time.
const WORKERS = Math.max(2, availableParallelism());

/** Without earlier timings the largest files start first. These are small, and would end long after all others. */
class LongestFirst extends BaseSequencer {
  async sort(files) {
    const isLong = ({ moduleId }) =>
      /(workbench|package|workloads|conformance|performance)\.full\.test\.ts$/.test(moduleId);
    return (await super.sort(files)).toSorted((one, other) => isLong(other) - isLong(one));
  }
}

export default defineConfig({
  // Tests use the built package, untransformed, as users do.
  resolve: {
    alias: {
      'warpdevs/cells': built('cells/index.js'),
      'warpdevs/files': built('files/index.js'),
      'warpdevs/library': built('library/index.js'),
      'warpdevs/parallel': built('parallel.js'),
      warpdevs: built('index.js'),
    },
  },
  test: {
    server: { deps: { external: [/\/dist\/(src|native-free)\//] } },
    maxWorkers: WORKERS,
    sequence: { sequencer: LongestFirst },
    // Tests start thousands of processes and threads.
    env: {
      // From Node 22 on, they share their compiled code.
      NODE_COMPILE_CACHE: fileURLToPath(new URL('node_modules/.cache/node', import.meta.url)),
      // Node 20 reads these certificates at every start, and only npm needs them.
      NODE_EXTRA_CA_CERTS: '',
      CERTIFICATES_FOR_NPM: process.env.NODE_EXTRA_CA_CERTS ?? '',
    },
    testTimeout: 120_000,
    hookTimeout: 300_000,
    projects: [
      { extends: true, test: { name: 'quick', include: ['test/**/*.test.ts'], exclude: [FULL_TESTS] } },
      { extends: true, test: { name: 'full', include: [FULL_TESTS] } },
    ],
  },
});
