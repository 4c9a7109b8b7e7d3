import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, folderWith } from '../../support/index.js';
import { diagram, filesOf, part } from './support.js';

test("only a run loads a component's code", () => {
  const top = diagram('coupled', { components: [part('a', { kind: 'code', file: 'own.ts', export: 'default' })] });
  const own = `import { writeFileSync } from 'node:fs'; import { atomic } from 'warpdevs';
    writeFileSync('loaded', ''); export default atomic({ name: 'Own' });`;
  const folder = folderWith({ ...filesOf({ top }), 'own.ts': own });
  const loads = (command) => [cli([command, 'top.ddml.json'], folder).status, existsSync(join(folder, 'loaded'))];
  expect(['check', 'generate', 'convert', 'run'].map(loads)).toEqual([
    [0, false],
    [0, false],
    [0, false],
    [0, true],
  ]);
});
