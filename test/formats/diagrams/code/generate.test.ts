import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, folderWith } from '../../../support/index.js';
import { exampleText } from '../support.js';

test('it replaces its own files, and those that were edited only with --force', () => {
  const folder = folderWith({
    'crossing.ddml.json': exampleText('crossing'),
    'traffic-light.ddml.json': exampleText('traffic-light'),
  });
  const generate = (...flags) => cli(['generate', 'crossing.ddml.json', ...flags], folder);
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  const setUntil = (time) =>
    writeFileSync(join(folder, 'crossing.ddml.json'), exampleText('crossing').replace('400', time));
  expect(generate().stdout).toBe('wrote crossing.ts\nwrote traffic-light.ts\n');
  writeFileSync(join(folder, 'crossing.ts'), read('crossing.ts').replaceAll('\n', '\r\n'));
  setUntil('500');
  expect(generate().stdout).toBe('wrote crossing.ts\nunchanged traffic-light.ts\n');
  appendFileSync(join(folder, 'traffic-light.ts'), '// Mine.\n');
  setUntil('600');
  expect(generate()).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/Nothing was written.*: traffic-light.ts\. /),
  });
  expect([read('crossing.ts'), read('traffic-light.ts')]).toEqual([
    expect.stringContaining('until = 500'),
    expect.stringContaining('Mine'),
  ]);
  expect(generate('--force').status).toBe(0);
  expect(read('traffic-light.ts')).not.toContain('Mine');
});
