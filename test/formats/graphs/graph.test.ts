import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../../support/index.js';
import { edgesOf, graph, nodesOf } from './support.js';

const NESTED = `import { atomic, coupled, port } from 'warpdevs';
const ports = { inputs: { x: port() }, outputs: { x: port() } };
const Leaf = atomic({ name: 'Leaf', ...ports });
const Pair = coupled('Pair', ports, (pair) => {
  const [a, b] = ['a', 'b'].map((name) => pair.add(name, Leaf));
  pair.connect(pair.in.x, a.in.x);
  pair.connect(a.out.x, b.in.x, (message) => message);
  pair.connect(b.out.x, pair.out.x);
});
export default ({ name = 'leaf' }) => coupled('Top', {}, (top) => {
  const [leaf, pair] = [top.add(name, Leaf), top.add('pair', Pair)];
  top.connect(leaf.out.x, pair.in.x);
  top.connect(pair.out.x, leaf.in.x);
});`;

test('a small model is drawn whole, or to a depth, or from a path', () => {
  const folder = folderWith({ 'model.mjs': NESTED });
  const whole = graph('model.mjs', folder);
  expect(nodesOf(whole)).toEqual(['leaf|Leaf', 'x', 'x', 'a|Leaf', 'b|Leaf']);
  expect(edgesOf(whole)).toEqual(['x > a (x)', 'a > b (x → x) dashed', 'b > x (x)', 'leaf > x (x)', 'x > leaf (x)']);
  expect(whole).toMatch(/n0 -> n1 [^]*n2 -> n0 /);
  expect(nodesOf(graph('model.mjs --depth 1', folder))).toEqual(['leaf|Leaf', 'pair|Pair|2 atomic models']);
  expect(nodesOf(graph('model.mjs --path pair --workers 2', folder)).slice(2)).toEqual([
    'a|Leaf|worker 0',
    'b|Leaf|worker 1',
  ]);
});

test("users' text stays text in SVG", () => {
  const folder = folderWith({ 'model.mjs': NESTED, params: '\ufeffname = <b>"\\N"&lt;\\ # odd\r\n' });
  graph('model.mjs --params params --workers 3 --depth 1 --out graph.svg', folder);
  const svg = readFileSync(join(folder, 'graph.svg'), 'utf8');
  expect(svg).toContain('>&lt;b&gt;&quot;\\N&quot;&amp;lt;\\</text>');
  expect(new Set(svg.match(/fill="#\w+"/g)).size).toBeGreaterThanOrEqual(3);
});
