import { expect, test } from 'vitest';
import { cli, cliJson, folderWith } from '../support/index.js';

const CLOCK = `import { atomic } from 'warpdevs';
export default atomic({ name: 'Clock', state: { label: 'é' }, timeAdvance: () => 1 });
export const summary = (run) => run.stateOf('Clock');
`;

const labelOf = (files, entry = Object.keys(files)[0]) =>
  cliJson([entry, '--until', '2'], folderWith(files)).summary.label;

test('TypeScript imports others by any usual spelling, in a folder with an awkward name', () => {
  const files = {
    'a #%/model.ts': `import { a } from './a.js'; import { b } from './b'; import { c, type T } from './c.ts'; import { d } from './d';
        export { default } from './clock.js'; export const summary = (): { label: T } => ({ label: a + b + c + d });`,
    'a #%/a.ts': `export const a: string = 'a';`,
    'a #%/b.ts': `enum B { b = 'b' } export const b = B.b;`,
    'a #%/c.ts': `export type T = string; export const c = 'c' satisfies T;`,
    'a #%/d/index.ts': `export const d = 'd';`,
    'a #%/clock.ts': CLOCK,
  };
  expect(labelOf(files)).toBe('abcd');
});

test('a .js file is a module even in a CommonJS package', () => {
  expect(labelOf({ 'model.js': CLOCK, 'package.json': '{ "type": "commonjs" }' })).toBe('é');
});

test.each([
  ['a byte-order mark and CRLF', Buffer.from(`\ufeff${CLOCK.replaceAll('\n', '\r\n')}`)],
  ['UTF-16', Buffer.from(`\ufeff${CLOCK}`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${CLOCK}`, 'utf16le').swap16()],
])('a file saved with %s reads like a clean one', (_, bytes) => {
  expect(labelOf({ 'model.ts': bytes })).toBe('é');
});

test.each([
  ['model.ts', Buffer.from(CLOCK, 'latin1'), /model\.ts:2: this is not UTF-8/],
  ['model.ts', 'const a = 1;\nconst b: = 2;', /model\.ts:2:\d+: Unexpected token/],
  ['model.mjs', 'const a = 1;\n\nconst b = ;', /model\.mjs:3: Unexpected token/],
  ['model.ts', 'export const a = 1;', /model\.ts must have a model, or a function that returns one/],
  ['model.ts', 'export default () => 3;', /returned 3, not an atomic or coupled model/],
  [
    'model.ts',
    `import { atomic } from 'warpdevs';\n\nexport default atomic({ name: 'A', staet: {} });`,
    /Did you mean "state"\?\n.*model\.ts:3/,
  ],
])('a broken %s is named with the place: %#', (name, content, message) => {
  expect(cli(['run', name], folderWith({ [name]: content }))).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  });
});
