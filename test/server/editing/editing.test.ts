import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { diagram, exampleText, part } from '../../formats/diagrams/support.js';
import { folderWith } from '../../support/index.js';
import { serve } from '../../support/server.js';

test('the editor reads and writes nothing outside the folder, and only its own kinds of file', async () => {
  const light = exampleText('traffic-light');
  const outer = folderWith({
    'secret.ddml.json': light,
    'served/code.ts': '',
    'served/light.ddml.json': light,
    'served/top.ddml.json': JSON.stringify(diagram('coupled', { components: [part('light', '../secret')] })),
  });
  symlinkSync(outer, join(outer, 'served/up'));
  symlinkSync(join(outer, 'secret.ddml.json'), join(outer, 'served/link.ddml.json'));
  for (const name of ['loose.ddml.json', 'light.ts']) symlinkSync(join(outer, name), join(outer, 'served', name));
  const { call } = await serve(join(outer, 'served'));
  const outside = ['../secret.ddml.json', join(outer, 'secret.ddml.json'), 'up/secret.ddml.json', 'link.ddml.json'];
  for (const name of [...outside, 'loose.ddml.json', 'up/new.ddml.json', 'code.ts']) {
    expect(await call('POST', 'editor/read', { files: [{ name }] })).toEqual([{ name, error: expect.any(String) }]);
    await expect(call('POST', 'editor/save', { files: [{ name, text: '' }] })).rejects.toThrow(/^40[04]/);
  }
  for (const request of [
    { name: 'top.ddml.json' },
    { name: 'light.ddml.json' },
    { name: 'top.ddml.json', target: 'up/top.ma' },
  ]) {
    await expect(call('POST', 'editor/produce', { ...request, isForced: true })).rejects.toThrow(/^40[04] .*folder/);
  }
  expect(readdirSync(outer)).toEqual(['secret.ddml.json', 'served']);
  expect(readFileSync(join(outer, 'secret.ddml.json'), 'utf8')).toBe(light);
  expect(readdirSync(join(outer, 'served'))).not.toContain('top.ts');
});
