import { expect, test } from 'vitest';
import { cli } from '../../support/index.js';
import { edgesOf, graph, nodesOf } from './support.js';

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

test.each([
  ['factory --path line1.ovn', 'Did you mean "oven"?'],
  ['factory --out graph.png', 'must end in .svg, .dot or .gv'],
  ['factory --depth 0', '--depth must be a whole number'],
  ['phold --group-above 5000 --format svg', 'the limits for SVG'],
])('%s is refused', (command, message) => {
  const { status, stderr } = cli(['graph', ...command.split(' ')]);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});
