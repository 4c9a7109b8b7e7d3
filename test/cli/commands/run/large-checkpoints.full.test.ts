// A run with gigabytes of state takes a minute, so these try its parts. Untouched memory and holes in files cost nothing.
import { closeSync, openSync, writeSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { checkpointFolder } from 'warpdevs/files';
import { encodeCheckpoint } from '../../../../dist/src/core/checkpoints/format.js';
import { writeAtomically } from '../../../../dist/src/files/writing/atomic-write.js';
import { folderWith } from '../../../support/index.js';

const GIB = 2 ** 30;

function open(path) {
  const descriptor = openSync(path, 'w');
  onTestFinished(() => closeSync(descriptor));
  return descriptor;
}

test('more than 2 GiB are written', () => {
  expect(() => writeAtomically(`/dev/fd/${open(devNull)}`, new Uint8Array(2 * GIB + 1))).not.toThrow();
});

test('more than 2 GiB are read back', () => {
  const folder = folderWith({});
  writeSync(open(join(folder, 'checkpoint-000001.msgpack')), Uint8Array.of(7), 0, 1, 2 * GIB);
  const [{ bytes }] = checkpointFolder(folder, { resume: true }).saved();
  expect([bytes.length, bytes.at(-1)]).toEqual([2 * GIB + 1, 7]);
});

test('a checkpoint of 4 GiB is refused before any of it is written', () => {
  const rows = [{ kinds: [{ numbers: [], values: Array(9).fill(new Uint8Array(GIB / 2)) }] }];
  expect(() => encodeCheckpoint({ rows })).toThrow('The checkpoint would take 4.50 GiB, and must stay below 4 GiB');
});
