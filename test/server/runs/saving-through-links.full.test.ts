import { lstatSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { RunStore } from '../../../dist/src/server/runs/run-store.js';
import { exampleText } from '../../formats/diagrams/support.js';
import { folderWith } from '../../support/index.js';
import { serve } from '../../support/server.js';

test('the editor saves through a link to a new file, and generates no code over a diagram', async () => {
  const light = exampleText('traffic-light');
  const folder = folderWith({ 'light.ddml.json': light });
  symlinkSync('new.ma', join(folder, 'link.ma'));
  symlinkSync('light.ddml.json', join(folder, 'light.ts'));
  const { call } = await serve(folder);
  await call('POST', 'editor/save', { files: [{ name: 'link.ma', text: '[top]' }] });
  await expect(call('POST', 'editor/produce', { name: 'light.ddml.json', isForced: true })).rejects.toThrow(
    'light.ts is a link to a model',
  );
  expect(['link.ma', 'new.ma', 'light.ddml.json'].map((name) => readFileSync(join(folder, name), 'utf8'))).toEqual([
    '[top]',
    '[top]',
    light,
  ]);
});

test('a kept run is not saved through a link that leads to a model', async () => {
  const folder = folderWith({ 'model.ts': 'a model' });
  const store = new RunStore(folder);
  await store.saveRecording('a', Uint8Array.of(1));
  const name = readdirSync(join(folder, '.warpdevs/runs/a'))[0];
  const link = join(folder, '.warpdevs/runs/b', name);
  mkdirSync(join(link, '..'));
  symlinkSync(join(folder, 'model.ts'), link);
  await expect(store.saveRecording('b', Uint8Array.of(2))).rejects.toThrow('it is a link that leads elsewhere');
  expect([lstatSync(link).isSymbolicLink(), readFileSync(link, 'utf8')]).toEqual([true, 'a model']);
});
