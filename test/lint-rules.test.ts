import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Linter } from 'eslint';
import typescript from 'typescript-eslint';
import { expect, test } from 'vitest';
import imports from '../.ci/eslint-imports.js';
import { folderWith } from './support/index.js';

function complaints(files, file) {
  const cwd = folderWith(files);
  const config = {
    files: ['**/*.ts'],
    languageOptions: { parser: typescript.parser },
    plugins: { imports },
    rules: {
      'imports/no-cycle': 'error',
      'imports/layers': ['error', { layers: ['low/', 'user/', 'high/'], closed: ['user/'] }],
    },
  };
  const path = join(cwd, file);
  return new Linter({ cwd }).verify(readFileSync(path, 'utf8'), config, path).map(({ message }) => message);
}

test.each([
  "import { c } from './c.js';",
  "import type { C } from './c.js';",
  "export { c } from './c.js';",
  "await import('./c.js');",
  "type C = import('./c.js').C;",
])('a cycle is found through %s', (line) => {
  const files = { 'low/a.ts': "import './b.js';", 'low/b.ts': line, 'low/c.ts': "import './a.js';" };
  expect(complaints(files, 'low/a.ts')).toEqual([expect.stringContaining('low/a.ts → low/b.ts → low/c.ts → low/a.ts')]);
  expect(complaints(files, 'low/b.ts')).toHaveLength(1);
  expect(complaints({ ...files, 'low/c.ts': '' }, 'low/b.ts')).toEqual([]);
});

test.each([
  ['high/a.ts', 'low', []],
  ['low/a.ts', 'high', ['low/ must not import from the higher layer high/.']],
  ['user/a.ts', 'low', ['user/ must use the public API only.']],
  ['new/a.ts', 'low', [expect.stringContaining('must be in a layer')]],
])('the layers judge an import by %s from %s', (file, folder, expected) => {
  expect(complaints({ [file]: `import '../${folder}/b.js';`, [`${folder}/b.ts`]: '' }, file)).toEqual(expected);
});
