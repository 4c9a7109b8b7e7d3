import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode, encode } from '@msgpack/msgpack';
import { expect, test } from 'vitest';
import { Hash } from '../../../../dist/native-free/hash.js';
import { cli, cliJson, folderWith } from '../../../support/index.js';
import { savedIn, saving, works } from './saving.js';

test('a newer checkpoint is refused, rather than passed over', () => {
  const cwd = folderWith({});
  cliJson([works, ...saving], cwd);
  const path = join(cwd, 'saved', savedIn(cwd)[0]);
  const checksum = new Hash().addInt(2).addNumber(0).words.join();
  writeFileSync(path, encode({ ...decode(readFileSync(path)), version: 2, checksum, body: new Uint8Array(0) }));
  expect(cli(['run', works, ...saving], cwd)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('needs a newer warpdevs'),
  });
});
