import { chmodSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../../support/index.js';
import { serve } from '../../support/server.js';

test('files are saved together or not at all, each in the encoding that it had', async () => {
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  const encodings = {
    'plain.ma': (text) => Buffer.from(text),
    'marked.ma': (text) => Buffer.from(`\ufeff${text}`),
    'latin.ma': (text) => Buffer.from(text, 'latin1'),
    'little.ma': (text) => utf16(`\ufeff${text}`),
    'big.ma': (text) => utf16(text).swap16(),
  };
  const all = (text) => Object.entries(encodings).map(([name, encode]) => [name, encode(text)]);
  const folder = folderWith(Object.fromEntries(all('% größe')));
  const onDisk = () => Object.keys(encodings).map((name) => [name, readFileSync(join(folder, name))]);
  const { call } = await serve(folder);
  const read = await call('POST', 'editor/read', { files: Object.keys(encodings).map((name) => ({ name })) });
  expect(read.map(({ text }) => text)).toEqual(Array(5).fill('% größe'));
  const files = read.map((file) => ({ ...file, text: '% größer' }));
  writeFileSync(join(folder, 'late.val'), '');
  await expect(call('POST', 'editor/save', { files: [...files, { name: 'late.val', text: '1' }] })).rejects.toThrow(
    '409 late.val exists already',
  );
  expect(onDisk()).toEqual(all('% größe'));
  chmodSync(join(folder, 'plain.ma'), 0o400);
  await expect(call('POST', 'editor/save', { files })).rejects.toThrow('Cannot write plain.ma: it is read-only');
  chmodSync(join(folder, 'plain.ma'), 0o600);
  await call('POST', 'editor/save', { files });
  expect(statSync(join(folder, 'plain.ma')).mode & 0o777).toBe(0o600);
  expect(onDisk()).toEqual(all('% größer'));
  await expect(call('POST', 'editor/save', { files })).rejects.toThrow('409 plain.ma has changed on disk');
});
