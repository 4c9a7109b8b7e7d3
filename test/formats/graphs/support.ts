import { expect } from 'vitest';
import { cli } from '../../support/index.js';

export function graph(command, cwd) {
  const { status, stdout, stderr } = cli(['graph', ...command.split(' ')], cwd);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout;
}

export const nodesOf = (dot) =>
  [...dot.matchAll(/^ *n\d+ \[label="(.*?)"/gm)].map(([, label]) => label.replaceAll('\\n', '|'));
export const edgesOf = (dot) =>
  [...dot.matchAll(/n(\d+) -> n(\d+) \[label="(.*?)"(.*)/g)].map(([, from, to, label, rest]) => {
    const [tail, head] = [from, to].map((node) => nodesOf(dot)[node].split('|')[0]);
    return `${tail} > ${head} (${label})${rest.includes('dashed') ? ' dashed' : ''}`;
  });
