import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

/** A layer may import only from itself, from the layers before it and from native-free. */
const LAYERS = [
  'core',
  'simulation',
  'library',
  'cells',
  'files',
  'nats',
  'parallel',
  'formats',
  'experiments',
  'benchmarks',
  'server',
  'workbench',
  'cli',
];
const ON_THE_PUBLIC_API = ['library', 'benchmarks'];
const RUNS_IN_A_BROWSER = ['core', 'simulation', 'cells', ...ON_THE_PUBLIC_API, 'workbench'];

const NO_NODE = { regex: '^(node:|piscina$|commander$)', message: 'This layer must also run in a browser.' };

function restrict(files, patterns) {
  return { files: [files], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

function layerRules(layer, index) {
  const isUser = ON_THE_PUBLIC_API.includes(layer);
  const forbidden = isUser ? [...LAYERS, 'native-free'] : LAYERS.slice(index + 1);
  const message = isUser ? 'Built-in models use the public API only.' : 'Imports point only to earlier layers.';
  const patterns = [{ regex: `\\.\\./(${[...forbidden, 'index\\.js'].join('|')})(/|$)`, message }];
  if (RUNS_IN_A_BROWSER.includes(layer)) patterns.push(NO_NODE);
  return restrict(`src/${layer}/**`, patterns);
}

export default defineConfig(
  { ignores: ['dist/', '*.0x/'] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    files: ['{src,native-free,bench,docs}/**/*.{ts,tsx}'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      curly: ['error', 'multi-line'],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      eqeqeq: 'error',
      'max-lines': ['error', 300],
    },
  },
  {
    files: ['.ci/*.cjs'],
    languageOptions: { sourceType: 'commonjs' },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  LAYERS.map(layerRules),
  restrict('native-free/**', [{ regex: '/src/|^warpdevs', message: 'native-free knows no DEVS.' }, NO_NODE]),
  {
    files: ['{src/{core,simulation},native-free}/**'],
    rules: { 'no-restricted-globals': ['error', 'process', 'Buffer'] },
  },
);
