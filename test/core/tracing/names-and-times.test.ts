import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { atomic, coupled, field, port, Simulation, tracer } from 'warpdevs';
import { checkpointFolder, traceFile } from 'warpdevs/files';
import { folderWith, pipe, recorder, ROOT, scripted } from '../../support/index.js';
import { testNeeding } from '../../support/needs.js';
import { caughtWarnings, readByGtkWave, traceOf } from './support.js';

const Still = atomic({ name: 'Still', state: { x: 0 } });
const siblings = (names, part = Still) => coupled('top', {}, (root) => names.forEach((name) => root.add(name, part)));
const withFields = (names) => atomic({ name: 'Fields', state: Object.fromEntries(names.map((name) => [name, 0])) });
const withChoices = (names) => atomic({ name: 'Choices', state: { x: field.oneOf(...names) } });
const sendingAt = (...times) => pipe(scripted(times.map((time) => [time, 1])), recorder());

/** What these names become as scopes, as variables and as choices. */
function vcdNamesOf(names) {
  const [scopes, variables, choices] = [siblings(names), withFields(names), withChoices(names)].map((model) =>
    traceOf(model, 'vcd'),
  );
  return [
    scopes.match(/(?<=^\$scope module )\S+(?= \$end$)/gm).slice(1),
    variables.match(/(?<=^\$var real 64 \S+ )\S+(?= \$end$)/gm),
    choices.match(/(?<= \d+=)\S+/g),
  ];
}

describe('names in VCD', () => {
  const CASES = [
    ['x|1st|module|a b|link[2]|$end', 'x 1st module a_b link_2 _end'],
    ['касса|склад|größe|größä|温度|→', 'касса склад größe größä 温度 →'],
    ['a b|a_b|a-b|a\u00a0b', 'a_space_b a_b a_minus_b a_u00a0_b'],
    ['+|-|x+|x-|x|$', 'plus minus x_plus x_minus x dollar'],
  ].map(([names, expected]) => [names.split('|'), expected.split(' ')]);

  test.each(CASES)('%j become %j', (names, expected) => {
    expect(vcdNamesOf(names)).toEqual([expected, expected, expected]);
  });

  testNeeding('vcd2fst')('GTKWave reads them all', () => {
    for (const [names, expected] of CASES) {
      expect(Object.keys(readByGtkWave(traceOf(siblings(names, withFields(names)), 'vcd'))).sort()).toEqual(
        expected.flatMap((scope) => expected.map((name) => `top.${scope}.${name}`)).sort(),
      );
    }
  });

  test('any names stay distinct', () => {
    const name = fc.string({
      unit: fc.constantFrom('a', '_', ' ', '+', 'plus', '_2', 'é', '\n'),
      minLength: 1,
      maxLength: 3,
    });
    const isDistinct = (names) => {
      for (const found of vcdNamesOf(names)) expect(new Set(found).size).toBe(names.length);
    };
    fc.assert(fc.property(fc.uniqueArray(name, { minLength: 12, maxLength: 40 }), isDistinct), {
      seed: 3,
      numRuns: 15,
    });
  });

  test('an input, an output and a field may have one name', () => {
    const model = atomic({ name: 'A', inputs: { x: port() }, outputs: { x: port() }, state: { x: 0, x_outputs: 0 } });
    expect(traceOf(model, 'vcd').match(/(?<=^\$var .* )\S+(?= \$end)/gm)).toEqual([
      'x',
      'x_outputs_2',
      'x_state',
      'x_outputs',
    ]);
  });
});

describe('times in VCD', () => {
  testNeeding('vcd2fst')('one past 64 bits is refused, and the trace is whole up to there', () => {
    let text = '';
    const tracers = [tracer('vcd', (piece) => (text += piece), { timescale: '1fs' })];
    const simulation = new Simulation(sendingAt(18_446, 18_447), { tracers });
    expect(() => simulation.run()).toThrow('timescale 1fs ends at about time 18446.7, so it cannot hold time 18447');
    simulation.close();
    expect(readByGtkWave(text)['Pipe.source.next']).toEqual(['0:0', `${18_446e15}:1`]);
  });

  test.each([
    [[1, 1.2, 1.3], '1s', ['timescale 1s shows the times 1 and 1.2 as one']],
    [[1, 2.5], '1s', ['timescale 1s shows time 2.5 as 3']],
    [[1e-7], undefined, ['timescale 1us shows the times 0 and 1e-7 as one']],
    [[1 / 3, 2 / 3], undefined, []],
    [[0.3, 0.1 + 0.2], '100ms', []],
  ])('rounding %j to %s warns with %j', (times, timescale, expected) => {
    const warnings = caughtWarnings();
    traceOf(sendingAt(...times), 'vcd', { timescale });
    expect(warnings).toEqual(expected.map((text) => expect.stringContaining(text)));
  });
});

describe('a resumed VCD trace', () => {
  const model = sendingAt(1, 2);
  function carryOn(folder, until, options) {
    const checkpoints = checkpointFolder(join(folder, 'saved'), { resume: true });
    const simulation = new Simulation(model, {
      checkpoints,
      tracers: [traceFile('vcd', join(folder, 'a.vcd'), options)],
    });
    simulation.run({ until });
    simulation.checkpoint();
    simulation.close();
    return readFileSync(join(folder, 'a.vcd'), 'utf8');
  }

  test.each([0.5, 1.5])('keeps its timescale after time %s', (until) => {
    const folder = folderWith({});
    carryOn(folder, until, { timescale: '1ms' });
    expect(() => carryOn(folder, 9, { timescale: '1s' })).toThrow('began with the timescale 1ms');
    expect(carryOn(folder, 9)).toBe(traceOf(model, 'vcd', { timescale: '1ms' }));
  });

  test('closes the scopes that a checkpoint of the first release left open', () => {
    const folder = folderWith({});
    cpSync(join(ROOT, 'test/data/vcd-open-header-1'), folder, { recursive: true });
    expect(carryOn(folder, 9)).toBe(traceOf(model, 'vcd'));
  });
});

describe('names in the other formats', () => {
  const NAMES = ['a\0', 'a\\u0000', '\ud800', '\ud801', '=a', "'=a"];

  test.each([
    ['verbose', siblings(NAMES), /in model <.*>/g],
    ['xml', siblings(NAMES), /<model>.*/g],
    ['xml', withFields(NAMES), /<field name=".*?"/g],
    ['csv', siblings(NAMES.slice(-2)), /^0,0,.*,x,/gm, 2],
  ])('stay distinct in %s: %#', (format, model, pattern, count = NAMES.length) => {
    expect(new Set(Buffer.from(traceOf(model, format)).toString().match(pattern)).size).toBe(count);
  });

  test('the cell tracer warns if one model hides another, unless they are parts of one cell', () => {
    const warnings = caughtWarnings();
    traceOf(siblings(['c_1_2'], siblings(['air', 'soil'])), 'cell');
    expect(warnings).toEqual([]);
    traceOf(siblings(['air', 'soil'], siblings(['c_1_2'])), 'cell');
    expect(warnings).toEqual([expect.stringContaining('"air.c_1_2" and "soil.c_1_2" have the same place')]);
  });
});
