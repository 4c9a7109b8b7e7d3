import { expect, test } from 'vitest';
import { cli, folderWith } from '../../support/index.js';

test.each([
  [['speedup', 'ring', '--workers', '1,65'], 'from 1 to 64'],
  [['speedup', 'ring', '--out', 'nowhere/a.svg'], 'there is no folder nowhere'],
  [['profile', 'ring', '--samples', '2'], '--samples must be'],
  [['profile', 'ring', '--scheduler', 'none.ts'], 'There is no scheduler file'],
])('%j is refused before any run', (args, message) => {
  expect(cli(args, folderWith({}))).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
