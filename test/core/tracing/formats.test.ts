import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { atomic, coupled, field, port } from 'warpdevs';
import { samples } from '../../fixtures/samples.js';
import build from '../../fixtures/trace-samples.js';
import { pipe, recorder, scripted } from '../../support/index.js';
import { SHARED, testNeeding } from '../../support/needs.js';
import { readByGtkWave, traceOf } from './support.js';

const [queue, signal, grid] = ['queue', 'signal', 'grid'].map((sample) => build({ sample }));

describe("against PythonPDEVS's samples", () => {
  const sample = (name) => readFileSync(join(SHARED, 'traces', name), 'utf8');
  const spell = (value, name) => (name === 'left' && value < Infinity ? value.toFixed(2) : undefined);

  testNeeding('../shared')('verbose differs only in the order within a step, and a stray space', () => {
    const instants = (text) =>
      text.split('\n__').map((instant) =>
        instant
          .split('\n\n')
          .map((entry) => entry.replace(/^\n+|\n+$/g, ''))
          .sort(),
      );
    const ours = traceOf(queue, 'verbose', { spell });
    const theirs = sample('queue.verbose.txt').replace('<in>: \n', '<in>:\n');
    expect(instants(ours)).toEqual(instants(theirs));
    expect(ours.length).toBe(theirs.length);
    expect(ours).toMatch(/4\.00 _+ \s+INTERNAL[^]*?CONFLUENT[^]*?EXTERNAL[^]*5\.50 _/);
  });

  testNeeding('../shared')('XML differs only in its final newline', () => {
    expect(traceOf(queue, 'xml', { spell })).toBe(`${sample('queue.xml')}\n`);
  });

  testNeeding('../shared')('the cell matrix also has the last frame', () => {
    expect(traceOf(grid, 'cell')).toBe(`${sample('grid.cell.txt')}== At time 4.0 ===\n${'2 2 2 \n'.repeat(3)}`);
  });
});

const NASTY = '<a b="]]>&$end">\n,=\u0000é';
const nasty = coupled(NASTY, {}, (root) => {
  const Odd = atomic({
    name: NASTY,
    outputs: { [NASTY]: port() },
    state: { [NASTY]: NASTY, formula: '=1+1', choice: field.oneOf(NASTY, 'b') },
    timeAdvance: () => 5,
    output: (_, out) => out[NASTY](NASTY),
  });
  root.add(NASTY, Odd);
});

describe('VCD', () => {
  testNeeding('vcd2fst')('GTKWave reads bits, with every time marker', () => {
    expect(readByGtkWave(traceOf(signal, 'vcd', { bits: 1, timescale: '100ms' }))).toEqual({
      'logic.clock.unused': ['0:z'],
      'logic.clock.out': ['0:z', '20:1', '40:0', '60:1'],
      'logic.clock.level': ['0:0', '20:1', '40:0', '60:1'],
      'logic.inv.in': ['0:z', '20:1', '40:0', '60:1'],
      'logic.inv.out': ['0:z', '30:0', '50:1', '70:0'],
    });
  });

  testNeeding('vcd2fst')('GTKWave reads numbers, choices, fractions of time and any name', () => {
    expect(readByGtkWave(traceOf(queue, 'vcd'))['shop.sink.done']).toEqual([
      '0:0',
      '2500000:1',
      '4000000:2',
      '5500000:3',
      '7000000:4',
    ]);
    expect(readByGtkWave(traceOf(grid, 'vcd', { timescale: '1s' }))['grid.cell_2_2.value']).toEqual([
      '0:00',
      '3:01',
      '4:10',
    ]);
    expect(Object.keys(readByGtkWave(traceOf(nasty, 'vcd')))).toHaveLength(2);
  });

  test('what does not fit a wire is unknown', () => {
    const text = traceOf(
      pipe(
        scripted([
          [1, 5],
          [2, -1],
          [3, 16],
          [4, {}],
          [5, true],
        ]),
        recorder(),
      ),
      'vcd',
      { bits: 4, models: ['sink'] },
    );
    expect(text.match(/^b\w+/gm)).toEqual(['bz', 'b101', 'b1111', 'bx', 'bx', 'b1']);
  });
});

describe("users' text stays text", () => {
  testNeeding('xmllint')('in XML', () => {
    const read = (query) =>
      execFileSync('xmllint', ['--xpath', `string(${query})`, '-'], { input: traceOf(nasty, 'xml'), encoding: 'utf8' });
    expect(read('//message')).toBe('<a b="]]>&$end">\\u000a,=\\u0000é\n');
    expect(read('count(//event)')).toBe('2\n');
  });

  test('in CSV', () => {
    const text = traceOf(nasty, 'csv');
    expect(text).toMatch(/^time,step,model,kind,item,name,value\n0,0,"<a b=""]]>/);
    expect(text).toContain("field,formula,'=1+1\n");
  });

  test('in verbose and JSON Lines', () => {
    expect(traceOf(nasty, 'verbose')).not.toMatch(/^,=/m);
    expect(JSON.parse(traceOf(nasty, 'jsonl').split('\n')[1]).outputs).toEqual({ [NASTY]: [NASTY] });
  });
});

test('every sort of value can be traced, also one that cannot be copied', () => {
  class Secret {
    #code = 1;
    shown = this.#code;
  }
  const values = [...samples(), new Secret(), new WeakMap(), { call() {} }];
  const model = pipe(scripted([[1, ...values]], port({ copy: 'none' })), recorder());
  const [{ outputs }] = traceOf(model, 'jsonl', { models: ['source'] })
    .trim()
    .split('\n')
    .slice(1)
    .map(JSON.parse);
  expect(outputs.out).toHaveLength(values.length);
  expect(outputs.out.slice(-6)).toEqual([
    { id: 7, tags: ['new'] },
    { name: 'cycle', self: '<cycle>' },
    { first: { n: 1 }, second: { n: 1 } },
    { shown: 1 },
    '<WeakMap>',
    { call: '<function call>' },
  ]);
  expect(traceOf(model, 'verbose')).toContain('\t{{key: 1}: [[2]], k: [1, "two"]}\n');
});

test.each([
  [['cell_1_*'], ['cell_1_0', 'cell_1_1', 'cell_1_2']],
  [
    ['*_0_*1', 'cell_2_2'],
    ['cell_0_1', 'cell_2_2'],
  ],
])('the filter %j chooses its models', (models, expected) => {
  const paths = traceOf(grid, 'jsonl', { models })
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).path);
  expect([...new Set(paths)]).toEqual(expected);
});

test.each([
  [() => traceOf(grid, 'xlm'), 'Did you mean "xml"?'],
  [() => traceOf(grid, 'csv', { models: ['cel_1_1'] }), 'Did you mean "cell_1_1"?'],
  [() => traceOf(grid, 'csv', { models: ['x*'] }), 'No model matches "x*"'],
  [() => traceOf(grid, 'cell', { field: 'valeu' }), 'Did you mean "value"?'],
  [() => traceOf(queue, 'cell'), 'found no cells'],
  [() => traceOf(queue, 'vcd', { timescale: '2ms' }), 'timescale must be 1, 10 or 100'],
])('a mistake is named: %#', (action, message) => {
  expect(action).toThrow(message);
});
