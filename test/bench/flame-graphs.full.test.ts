import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { drawFlameGraph } from '../../bench/flame-graphs.js';
import { folderWith } from '../support/index.js';

test('0x draws a workload, with the generated code in it', () => {
  const out = folderWith({});
  const page = drawFlameGraph({ model: 'fire', params: { size: 60 }, until: 100 }, out);
  expect(page).toBe(join(out, 'fire-60.0x/flamegraph.html'));
  expect(readFileSync(page, 'utf8')).toContain('warpdevs:');
});

test('a workload that fails gives an error, and not a graph of its failure', () => {
  expect(() => drawFlameGraph({ model: 'fire', params: { szie: 1 }, until: 100 }, folderWith({}))).toThrow('szie');
});
