import { describe, expect, test } from 'vitest';
import { cli, cliJson, fixture, folderWith, SCHEDULERS } from '../support/index.js';
import { testRunsWith } from './on-any-engine.js';

const scenarios = fixture('scenarios.ts');

test('--json prints the fields of the contract, with parallel only for a parallel run', () => {
  const keys = ['time', 'transitions', 'messages', 'seconds', 'digest', 'summary'];
  const args = ['chain', '--until', '10'];
  expect(Object.keys(cliJson(args))).toEqual(keys);
  expect(cliJson(args).seconds).toEqual({ setup: expect.any(Number), simulate: expect.any(Number) });
  expect(Object.keys(cliJson([...args, '--workers', '1']))).toEqual(keys);
  expect(cliJson([...args, '--workers', '3']).parallel).toMatchObject({
    workers: 3,
    rollbacks: 0,
    memoHits: 0,
    relocations: 0,
  });
});

test('the text report has the counts, the speed and the summary, and a pipe gets no progress', () => {
  const { stdout, stderr } = cli(['run', 'chain']);
  expect(stdout).toContain('4,100,450 (5,000 internal, 900 external, 4,094,550 confluent)');
  expect(stdout).toMatch(/[\d,]+ transitions per second[^]*summary\n {2}served {2}4094550\n$/);
  expect(stderr).toBe('');
});

test('list shows the models, their parameters and the schedulers', () => {
  const { stdout } = cli(['list']);
  for (const word of ['devstone', 'chain', 'phold', 'fire', 'size=300', 'links=8', ...SCHEDULERS])
    expect(stdout).toContain(word);
  expect(cli(['list', scenarios]).stdout).toContain('scenario=names nodes=3');
});

test('a parameter file is read, and --param overrides it', () => {
  const cwd = folderWith({ 'a.params': Buffer.from('\ufeffwidth = 2\r\n\r\ndepth\t=\t3\r\n', 'utf16le') });
  const { stdout } = cli(['run', 'chain', '--params', 'a.params', '--param', 'depth=4', '--until', '1'], cwd);
  expect(stdout).toMatch(/^chain service=fixed width=2 depth=4\n/);
});

test('flags that can have no effect are warned of', () => {
  expect(cli(['run', 'chain', '--until', '3', '--memoize']).stderr).toMatch(/^warning: --memoize has no effect/);
});

describe('on one core', () => testRunsWith([]));
