import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, folderWith } from '../../support/index.js';

test.each([
  ['profile', '--flame', 'link.html'],
  ['speedup', '--out', 'link.svg'],
])('%s %s does not write over the model', (command, flag, link) => {
  const folder = folderWith({ 'm.mjs': "import { atomic } from 'warpdevs'; export default atomic({ name: 'Idle' });" });
  symlinkSync('m.mjs', join(folder, link));
  expect(cli([command, 'm.mjs', flag, link], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('the model'),
  });
});
