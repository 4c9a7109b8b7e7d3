import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, folderWith } from '../support/index.js';

function graph(command, cwd) {
  const { status, stdout, stderr } = cli(['graph', ...command.split(' ')], cwd);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout;
}

const nodesOf = (dot) =>
  [...dot.matchAll(/^ *n\d+ \[label="(.*?)"/gm)].map(([, label]) => label.replaceAll('\\n', '|'));
const edgesOf = (dot) =>
  [...dot.matchAll(/n(\d+) -> n(\d+) \[label="(.*?)"(.*)/g)].map(([, from, to, label, rest]) => {
    const [tail, head] = [from, to].map((node) => nodesOf(dot)[node].split('|')[0]);
    return `${tail} > ${head} (${label})${rest.includes('dashed') ? ' dashed' : ''}`;
  });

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

test('an atomic root is one box', () => {
  expect(nodesOf(graph('test/data/sweep-v1/model.mjs --workers 2'))).toEqual(['Idle|worker 0']);
});

test('alike siblings are grouped, and their couplings counted', () => {
  const dot = graph('fire --param size=30 --workers 2');
  expect(nodesOf(dot)).toEqual([
    'igniter|Igniter|worker 0',
    'cell_0_0 … cell_29_29|900 × Cell|worker 0: 450|worker 1: 450',
  ]);
  expect(edgesOf(dot)).toContain(
    `cell_0_0 … cell_29_29 > cell_0_0 … cell_29_29 (× ${(4 * 30 * 29).toLocaleString('en-US')})`,
  );
});

test('a deep and wide model stays small, and loses no atomic model', () => {
  const nodes = nodesOf(graph('devstone --param width=400 --param depth=400'));
  const counts = nodes.map((node) => /([\d,]+) (×|atomic)/.exec(node)?.[1].replace(',', '') ?? 0);
  expect(nodes.length).toBeLessThan(60);
  expect(counts.reduce((sum, count) => sum + Number(count), 0)).toBe(399 * 399 + 1);
});

test("users' text stays text in SVG", () => {
  const folder = folderWith({ 'model.mjs': NESTED, params: '\ufeffname = <b>"\\N"&lt;\\ # odd\r\n' });
  graph('model.mjs --params params --workers 3 --depth 1 --out graph.svg', folder);
  const svg = readFileSync(join(folder, 'graph.svg'), 'utf8');
  expect(svg).toContain('>&lt;b&gt;&quot;\\N&quot;&amp;lt;\\</text>');
  expect(new Set(svg.match(/fill="#\w+"/g)).size).toBeGreaterThanOrEqual(3);
});

test.each([
  ['factory --path line1.ovn', 'Did you mean "oven"?'],
  ['factory --out graph.png', 'must end in .svg, .dot or .gv'],
  ['factory --depth 0', '--depth must be a whole number'],
  ['phold --group-above 5000 --format svg', 'the limits for SVG'],
])('%s is refused', (command, message) => {
  const { status, stderr } = cli(['graph', ...command.split(' ')]);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
