import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { init, parse } from 'es-module-lexer';
import { expect, test } from 'vitest';
import { ROOT } from './support/index.js';

const COMMENT_LINES = /^\s*(\/\/|\/?\*).*/gm;
const REQUIRED = /\b(?:require|require\.resolve|createRequire\(import\.meta\.url\)(?:\.resolve)?)\('([^']+)'\)/g;

test('the dependencies are exactly the packages that the compiled code loads', async () => {
  await init();
  // The build bundles the libraries of these two folders.
  const files = readdirSync(join(ROOT, 'dist'), { recursive: true }).filter((file) =>
    /^(src|native-free)[/\\](?!vendor|workbench).*\.js$/.test(file),
  );
  const specifiers = files.flatMap((file) => {
    const code = readFileSync(join(ROOT, 'dist', file), 'utf8');
    const imported = parse(code)[0].flatMap(({ specifier }) => specifier ?? []);
    return [...imported, ...Array.from(code.replace(COMMENT_LINES, '').matchAll(REQUIRED), (match) => match[1])];
  });
  const packages = specifiers
    .filter((specifier) => !specifier.startsWith('.') && !isBuiltin(specifier))
    .map((specifier) => /^(@[^/]+\/)?[^/]+/.exec(specifier)[0])
    .filter((name) => name !== 'warpdevs');
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  expect([...new Set(packages)].sort()).toEqual(Object.keys(dependencies).sort());
});
