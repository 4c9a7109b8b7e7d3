// A folder with an input of every kind, and commands that must refuse to write there.
import { linkSync, lstatSync, readdirSync, readFileSync, readlinkSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { cli, folderWith, ROOT } from '../../support/index.js';

const example = (name) => readFileSync(join(ROOT, 'docs/examples', name));
const EXAMPLES = ['wildfire.ma', 'wildfire.inc', 'wildfire.ev', 'wildfire.pal', 'gpt.ddml.json'];

export const TICKER = `import { atomic } from 'warpdevs';
export const until = 3;
export default atomic({ name: 'A', state: { n: 0 }, timeAdvance: () => 1, internal: (s) => void s.n++ });`;

export function folderOfInputs() {
  const folder = folderWith({
    ...Object.fromEntries(
      [...EXAMPLES, 'processor.ddml.json', 'transducer.ddml.json'].map((name) => [name, example(name)]),
    ),
    'm.mjs': `import './lib/rates.mjs';\nimport 'helper';\n${TICKER}\nexport const summary = () => ({ n: 1 });`,
    'lib/rates.mjs': `import { readFileSync } from 'node:fs';
      readFileSync(new URL('./rates.csv', import.meta.url));
      readFileSync('table.csv');`,
    'lib/rates.csv': '1',
    'table.csv': '2',
    'optional.mjs': `import './lib/rates.mjs';\nawait import('./missing.mjs').catch(() => 0);\n${TICKER}`,
    'node_modules/helper/package.json': '{}',
    'node_modules/helper/index.js': '',
    'copy.mjs': "import './lib/clone.mjs';\nexport default structuredClone;",
    'lib/clone.mjs': '',
    'm.params': '# none',
    'presses.txt': '# none',
    'moves.csv': 'time,path,worker\n',
    'a.log': 'Mensaje Y / 00:00:00:000 / s(0,0)(03) / out / 1 para s(02)\n',
    'index.log': '[logfiles]\ns : index.log02\ntop : index.log01\n',
    'index.log01': '',
    'index.log02': 'Mensaje Y / 00:00:00:000 / s(0,0)(03) / out / 1 para s(02)\n',
    'frames/other.png': '',
  });
  const links = {
    ...{ 'link.csv': 'm.mjs', 'link.dot': 'link.csv', 'link.svg': 'm.mjs', 'link.html': 'm.mjs', here: '.' },
    ...{ 'link.warprec': 'm.mjs', 'link.ddml.json': 'wildfire.inc', 'gpt.ts': 'processor.ddml.json' },
    ...{ dangling: 'new.csv', loop: 'loop', 'frames/s-000000.png': '../a.log', run01: 'wildfire.ev' },
  };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(folder, name));
  linkSync(join(folder, 'm.mjs'), join(folder, 'hard.csv'));
  return folder;
}

/** It must also leave the folder as it was. */
export function expectRefusal(command, message) {
  const folder = folderOfInputs();
  const before = contentsOf(folder);
  expect(cli(command.split(' '), folder)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
  expect(contentsOf(folder)).toEqual(before);
}

function contentsOf(path) {
  const facts = lstatSync(path);
  if (facts.isSymbolicLink()) return { link: readlinkSync(path) };
  if (facts.isFile()) return readFileSync(path, 'utf8');
  return Object.fromEntries(readdirSync(path).map((name) => [name, contentsOf(join(path, name))]));
}
