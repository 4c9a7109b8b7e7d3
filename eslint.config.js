import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';
import imports from './.ci/eslint-imports.js';

/** A layer may import only from itself and from the layers before it. `docs/architecture.md` says what each is for. */
const LAYERS = [
  'native-free/',
  'src/vendor/',
  'src/core/',
  'src/core/code/',
  'src/core/copying/',
  'src/core/field-types/',
  'src/core/modelling/',
  'src/core/schedulers/',
  'src/core/structure/',
  'src/core/kernel/',
  'src/core/tracing/',
  'src/core/checkpoints/',
  'src/simulation/',
  'src/index.ts',
  'src/library/',
  'src/cells/',
  'src/files/',
  'src/nats/',
  'src/parallel/',
  'src/formats/',
  'src/parallel.ts',
  'src/experiments/',
  'src/benchmarks/',
  'src/server/',
  'src/workbench/',
  'src/cli/',
];
const ON_THE_PUBLIC_API = ['src/library/', 'src/benchmarks/'];
const NO_NODE = { regex: '^(node:|piscina$|commander$)', message: 'This layer must also run in a browser.' };

export default defineConfig(
  { ignores: ['dist/', '*.0x/'] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    files: ['{src,native-free,bench,docs}/**/*.{ts,tsx}'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { imports },
    rules: {
      curly: ['error', 'multi-line'],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      eqeqeq: 'error',
      'imports/no-cycle': 'error',
      'max-lines': ['error', 300],
    },
  },
  {
    files: ['{src,native-free}/**/*.{ts,tsx}'],
    rules: { 'imports/layers': ['error', { layers: LAYERS, closed: ON_THE_PUBLIC_API }] },
  },
  {
    files: ['.ci/*.cjs'],
    languageOptions: { sourceType: 'commonjs' },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    files: ['src/{core,simulation,library,cells,benchmarks,workbench}/**'],
    rules: { 'no-restricted-imports': ['error', { patterns: [NO_NODE] }] },
  },
  {
    files: ['native-free/**'],
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ regex: '^warpdevs', message: 'It knows no DEVS.' }, NO_NODE] }],
    },
  },
  {
    files: ['{src/{core,simulation},native-free}/**'],
    rules: { 'no-restricted-globals': ['error', 'process', 'Buffer'] },
  },
);
