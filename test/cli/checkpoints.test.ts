import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode, encode } from '@msgpack/msgpack';
import { expect, test } from 'vitest';
import { Hash } from '../../dist/native-free/hash.js';
import { cli, cliJson, folderWith, resultOf } from '../support/index.js';
import { savedIn, saving, works } from './saving.js';

test('damaged checkpoints are passed over with a warning', () => {
  const cwd = folderWith({});
  for (const until of ['5', '10', '15']) cliJson([works, '--until', until, ...saving], cwd);
  const [, second, third] = savedIn(cwd).map((name) => join(cwd, 'saved', name));
  truncateSync(third, 100);
  writeFileSync(second, readFileSync(second).fill(7, 400, 401));
  const { stdout, stderr } = cli(['run', works, '--until', '7', '--json', ...saving], cwd);
  expect(stderr).toMatch(
    /^warning: .*000003.* cut short\. It is passed over\.\nwarning: .*000002.* checksum is wrong\. .*\n$/,
  );
  expect(resultOf(JSON.parse(stdout))).toEqual(resultOf(cliJson([works, '--until', '7'])));
});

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
