import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { MaFile } from '../../../../dist/src/formats/diagrams/cdpp/ma-file.js';
import { cellSpaceNames, readCellSpace } from '../../../../dist/src/formats/diagrams/cdpp/read-cells.js';
import { ruleProblems } from '../../../../dist/src/formats/diagrams/cdpp/rule-problems.js';
import { writeCellSpace } from '../../../../dist/src/formats/diagrams/cdpp/write-cells.js';
import { cli, cliJson, folderWith, resultOf } from '../../../support/index.js';
import { diagram, example, filesOf, link, part } from '../support.js';
import { MACROS, MODEL } from './model.js';

describe('structure', () => {
  test('a .ma file runs the same as diagrams, and again as a .ma file from those', () => {
    const folder = folderWith({ 'row.ma': MODEL, 'macros.inc': MACROS });
    expect(cli(['convert', 'row.ma'], folder).stdout).toBe('wrote row.ddml.json\nwrote row-feed.ddml.json\n');
    expect(cli(['convert', 'row.ddml.json', '--out', 'new/again.ma'], folder)).toMatchObject({ status: 0, stderr: '' });
    const results = ['row.ma', 'row.ddml.json', 'new/again.ma'].map((file) =>
      resultOf(cliJson([file, '--until', '5000'], folder)),
    );
    expect(results[0].messages).toBeGreaterThan(5);
    expect(results).toEqual(Array(3).fill(results[0]));
  });

  test('a diagram that is used twice gets groups and names of its own, and what is lost is said', () => {
    const folder = folderWith({});
    const { stderr } = cli(['convert', example('network'), '--out', 'x.ma'], folder);
    expect(stderr).toContain('the parameter "interval" of "arrivals" is left out');
    expect(stderr).toContain('the select flags of "Network" are left out');
    expect(readFileSync(join(folder, 'x.ma'), 'utf8')).toContain(
      '[polish]\ncomponents : station_2@Station\ncomponents : behind_2@Tally\nin : job\nout : done\nlink : job job@station_2\n',
    );
  });

  test('any name becomes one word', () => {
    const named = (id, name, model, params) => ({ ...part(id, model, params), name });
    const top = diagram('coupled', {
      components: [named('a', 'TOP', 'Generator', { limit: '3' }), named('b', '[x] % y@z :\n', 'Collector')],
      couplings: [link('a.job', 'b.job')],
    });
    const folder = folderWith(filesOf({ top }));
    cli(['convert', 'top.ddml.json'], folder);
    const { components, links } = new MaFile(join(folder, 'top.ma')).top;
    expect([components.map(({ name }) => name), links.length]).toEqual([['top_2', '_x____y_z___'], 1]);
  });
});

describe('a cell space', () => {
  const open = (text = MODEL) => {
    const folder = folderWith({ 'row.ma': text, 'macros.inc': MACROS });
    const read = () => readCellSpace(new MaFile(join(folder, 'row.ma')), 'row');
    const save = (edits) => {
      const saved = read();
      const { text: fresh, values } = writeCellSpace(text, saved, { ...saved, ...edits }, 'row.val');
      writeFileSync(join(folder, 'row.ma'), fresh);
      if (values !== undefined) writeFileSync(join(folder, 'row.val'), values);
      return fresh;
    };
    return { folder, read, save };
  };

  test('is read as plain data', () => {
    const { folder, read } = open();
    expect(cellSpaceNames(new MaFile(join(folder, 'row.ma')))).toEqual(['row']);
    expect(read()).toEqual({
      name: 'row',
      shape: [2, 4],
      isWrapped: false,
      isInertial: false,
      initialValue: 0,
      neighbours: [
        [0, -1],
        [0, 0],
      ],
      painted: [
        [[0, 0], 1],
        [[0, 1], null],
      ],
      rules: [
        {
          group: 'spread',
          text: '% To the right.\nrule : 1 100 { (0,-1) = 1 or #macro(alive) }\nrule : { (0,0) } 100 { t }',
        },
      ],
      vocabulary: { channels: [], variables: [], macros: [['alive', '(0,0) = 1']] },
    });
  });

  test.each(['\n', '\r\n'])('an edit leaves the rest of the file alone, with the line end %j', (end) => {
    const edits = {
      shape: [3, 2],
      neighbours: [
        [0, 0],
        [1, 0],
      ],
      isWrapped: true,
      rules: [{ group: 'spread', text: 'rule : 2 100 { t }\n' }],
    };
    const text = MODEL.replaceAll('\n', end);
    expect(open(text).save({})).toBe(text);
    expect(open(text).save(edits)).toBe(
      MODEL.replace('width : 4 % columns\nheight : 2', 'dim : (3,2) % columns')
        .replace('nowrapped', 'wrapped')
        .replace('row(0,-1)\nneighbors : row(0,0)', 'row(0,0) row(1,0)')
        .replace('1?00', '1?')
        .replace(/% To the[^]*{ t }/, 'rule : 2 100 { t }')
        .replaceAll('\n', end),
    );
  });

  test.each([
    [[[[1, 2], 12.5]], 'initialRow : 1 0 0 12.5 0'],
    [[[[1, 2], 0.1]], 'initialCellsValue : row.val'],
    [
      [
        [
          [1, 3],
          [1, null],
        ],
      ],
      'initialCellsValue : row.val',
    ],
    [[], 'initialValue : 0\nlocalTransition'],
  ])('the paint %j is read back exactly', (painted, line) => {
    const { read, save } = open();
    expect(save({ painted })).toContain(line);
    expect(read().painted).toEqual(painted);
  });

  test('edits that would damage the file are refused', () => {
    expect(() => open().save({ neighbours: [[0, 1]] })).toThrow('must include the cell itself');
    expect(() => open().save({ shape: [2, 2, 2] })).toThrow('must be 3 whole numbers');
    expect(() => open(MODEL.replace('in : in\n', 'in : in\n#macro(alive)\n')).save({ isWrapped: true })).toThrow(
      'edit them as text',
    );
  });

  test('opens although its rules are wrong', () => {
    expect(open(MODEL.replace('{ t }', '{ t')).read().rules[0].text).toMatch(/{ t$/);
  });

  test.each([
    ['rule : 1 100 { t } % fine\nrule : 1 100 { #macro(Alive) }', []],
    ['rule : 1 100 { t }\r\nrule : 1 100 { (0,0) = }', [['error', 2, 24]]],
    [
      'rule : { $x } 100 { t }\nrule : 1 100 { (0,0)~y = 1 }',
      [
        ['error', 1, 10],
        ['error', 2, 16],
      ],
    ],
    ['rule : 1 100 { #macro(alive) and (5,5) = 1 }', [['warning', 1, 34]]],
    ['rule : 1 100 { #macro(other) }', [['warning', 1, 16]]],
    ['rule : 1 100 { t }\n[row]', [['error', 2, 1]]],
    ['', [['error', 1, 1]]],
  ])('the rules %j have located problems', (text, expected) => {
    expect(ruleProblems(open().read(), text).map(({ severity, line, column }) => [severity, line, column])).toEqual(
      expected,
    );
  });
});
