import { fileURLToPath, URL } from 'node:url';
import { defineConfig } from 'vitest/config';

const built = (path) => fileURLToPath(new URL(`dist/src/${path}`, import.meta.url));
const FULL_TESTS = 'test/**/*.full.test.ts';

export default defineConfig({
  // Tests use the built package, untransformed, as users do.
  resolve: {
    alias: {
      'warpdevs/cells': built('cells/index.js'),
      'warpdevs/files': built('files/index.js'),
      'warpdevs/library': built('library/index.js'),
      'warpdevs/parallel': built('parallel/index.js'),
      warpdevs: built('index.js'),
    },
  },
  test: {
    server: { deps: { external: [/\/dist\/(src|native-free)\//] } },
    testTimeout: 120_000,
    hookTimeout: 300_000,
    projects: [
      { extends: true, test: { name: 'quick', include: ['test/**/*.test.ts'], exclude: [FULL_TESTS] } },
      { extends: true, test: { name: 'full', include: [FULL_TESTS] } },
    ],
  },
});
