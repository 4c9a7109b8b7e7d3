import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readPalette } from '../../../dist/src/formats/cdpp/logs/palette.js';
import { openMa, openText, spaceWith } from '../../support/cdpp.js';
import { cli, cliJson, folderWith } from '../../support/index.js';
import { EXAMPLES, expectDrawingsOfBelt, NAMES } from './support.js';

const STILL = 'rule : { (0,0) } 1 { t }';
const errorOf = (...args) =>
  openText(...args).then(
    () => 'no error',
    ({ message }) => message.replaceAll(/\S*[/\\]/g, ''),
  );

describe('as people save them', () => {
  let clean;
  const comment = '% Größe, año\n';
  test.each([
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['CR', (text) => text.replaceAll('\n', '\r')],
    ['a byte-order mark', (text) => `\ufeff${text}`],
    ['Latin-1', (text) => Buffer.from(comment + text, 'latin1')],
    ['UTF-16', (text) => Buffer.from(`\ufeff${comment}${text}`, 'utf16le')],
    ['big-endian UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['capitals', (text) => text.toUpperCase()],
    ['no final newline', (text) => text.trimEnd()],
  ])('%s, with other letter case in the names of files, reads like a clean file', async (_, save) => {
    const saved = folderWith(Object.fromEntries(NAMES.map((name) => [name.toUpperCase(), save(EXAMPLES[name])])));
    const results = (folder) =>
      Promise.all([
        openMa(join(folder, 'wildfire.ma'), { events: join(folder, 'wildfire.ev') }).then(({ at }) => at(900_000)),
        openMa(join(folder, 'crystal.ma')).then(({ at }) => at(300)),
      ]);
    expect(await results(saved)).toEqual((clean ??= await results(folderWith(EXAMPLES))));
  });

  test('first values apply in a fixed order, and a .val file warns where CD++ would misread it', async () => {
    const keys =
      'dim : (2,3) initialCellsValue : Data\\A.val initialRowValue : 0 1x3 initialRow : 0 9 9 9 1 0.1 5 6 initialValue : 8';
    const files = {
      'model.ma': spaceWith(STILL, keys),
      'data/a.VAL': 'no equals sign\n% a = b\n(5,5) = 1\n% (0,0) = 0.1\n(1,2) = ?',
    };
    const path = join(folderWith(files), 'model.ma');
    const { at, file } = await openMa(path);
    expect(at(0).spaces.s.values).toEqual([0.1, null, 3, Math.fround(0.1), 5, null]);
    expect(file.warnings).toEqual([
      expect.stringMatching(/a.VAL:4:1: a % does not/),
      expect.stringMatching(/a.VAL:5:1: .* would drop it/),
    ]);
    expect(cliJson([path, '--cdpp-quirks', '--until', '00:00:00:000']).summary.spaces.s.values[5]).toBe(6);
  });

  test('zones reach the borders, take any two corners, and the later wins', async () => {
    const text = spaceWith(
      `${STILL} # a note [a] rule : 1 1 { t } [b] rule : 2 1 { t }`,
      'dim : (2,3) zone : a { (1,1)..(0,0) } b { (1,0) (1,9) }',
    );
    expect((await openText(text)).at(1).spaces.s.values).toEqual([1, 1, 0, 2, 1, 0]);
  });

  test('odd names stay text', async () => {
    const text = spaceWith(
      `rule : { send(a"\\';b, $__proto__) } 1 { t }`,
      `stateVariables : __proto__ stateValues : 4 out : o link : a"\\';b@s(0,0) o`,
      'out : __proto__ link : o@s __proto__',
    );
    expect((await openText(text)).at(5).outputs).toEqual([{ timeMs: 0, port: '__proto__', value: 4 }]);
  });

  test('both layouts of a palette read alike', () => {
    const texts = ['[0;1] 1 2 3\n[1.5;2] 4 5 6', 'VALIDSAVEDFILE\n1,2,3\n4,5,6\n0,1\n1.5,2\n'];
    const entries = [
      { low: 0, high: 1, colour: [1, 2, 3] },
      { low: 1.5, high: 2, colour: [4, 5, 6] },
    ];
    expect(texts.map((text) => readPalette({ name: '', text }))).toEqual([entries, entries]);
  });
});

describe('errors', () => {
  test('one in a macro shows its line, and where the macro was used', async () => {
    const macros =
      '#BeginMacro(Outer)\n1 + #macro(inner) % a comment\n#EndMacro\n#BeginMacro(inner)\n  sqr(2)\n#EndMacro';
    expect(
      await errorOf(`#include(m.inc)\n${spaceWith('rule : { #Macro(outer) } 1 { t }')}`, { 'm.inc': macros }),
    ).toBe(
      [
        'm.inc:5:3: there is no function or constant "sqr". Did you mean "sqrt"?',
        '    sqr(2)',
        '    ^',
        '  in the macro "inner", used at m.inc:2:5',
        '  in the macro "outer", used at model.ma:6:14',
      ].join('\n'),
    );
  });

  const bomb = Array.from(
    { length: 30 },
    (_, at) => `#BeginMacro(m${at})\n${`#macro(m${at + 1}) `.repeat(9)}\n#EndMacro`,
  ).join('\n');
  const nested = Array.from({ length: 300 }, (_, at) => `[g${at}] components : g${at + 1}`).join('\n');
  test.each([
    ['[other]', 'model.ma:1:1: there is no group [top]'],
    ['[top] components : x@Robot', 'model.ma:1:20: there is no atomic class "robot"'],
    ['[top] components : a [a] components : a', 'model.ma:1:39: "a" is in the model already'],
    [`[top] components : g0 ${nested}`, 'nested more than 200 deep'],
    [spaceWith(STILL).replace('border', 'bordr'), 'model.ma:2:1: [s] lacks the key "border". Is "bordr" meant?'],
    [spaceWith(STILL, 'dim : (100000,100000)'), 'the limit is 15000000'],
    [spaceWith(STILL, 'neighbors : s(0,0,1)'), 'model.ma:2:18: the space has 2 dimensions, but this has 3'],
    [spaceWith(STILL, 'initialRowValue : 0 01'), 'model.ma:2:25: this row has 2 characters'],
    [spaceWith(STILL, 'initialMapValue : short.map'), 'short.map:3:1: there are 2 values, but the space has 3 cells'],
    [spaceWith(STILL, 'initialCellsValue : none.val'), 'model.ma:2:25: there is no file "none.val"'],
    [spaceWith(STILL, 'in : i link : i in@s(0,3)'), 'model.ma:2:21: the 1 × 3 space has no cell (0,3)'],
    [spaceWith(STILL, '', 'in : i link : i x@s'), 'model.ma:1:38: "s" has no input "x"'],
    [spaceWith('rule : { $x } 1 { t }'), 'model.ma:5:14: there is no state variable "x"'],
    [spaceWith('rule : { portvalue(in) } 1 { t }'), 'model.ma:5:14: portvalue is only for'],
    [spaceWith('rule : 1 1 { 1 < 2 < 3 }'), 'model.ma:5:24: expected an operator or "}"'],
    [spaceWith('rule : 1 1 { 1 + t = 2 }'), 'model.ma:5:22: expected a value here'],
    [spaceWith(`rule : { ${'('.repeat(5000)} } 1 { t }`), 'nested more than 200 deep'],
    [spaceWith(`rule : { [${'1, '.repeat(400)} 1] } 1 { t }`), 'more than 400 items'],
    [spaceWith(`rule : 1 1 { ${'t and if('.repeat(190)}t${', 1, 0) * 1 + 0 = 1'.repeat(190)} }`), 'more than 800 deep'],
    [spaceWith(STILL, 'initialMapValue : comma.map'), 'comma.map:2:2: a number has a decimal point'],
    ['#include(loop.inc)\n#macro(m)', 'nested more than 32 deep'],
    ['#include(bomb.inc)\n#macro(m0)', 'the macros expand to more than'],
  ])('are located: %#', async (text, message) => {
    const files = {
      'short.map': '1\n?\n',
      'comma.map': '1\n2,5\n3\n',
      'loop.inc': '#BeginMacro(m)\n#macro(m)\n#EndMacro',
      'bomb.inc': `${bomb}\n#BeginMacro(m30)\n#EndMacro`,
    };
    expect(await errorOf(text, files)).toContain(message);
  });

  test('check reports several without running, and warns of what is ignored', () => {
    const folder = folderWith({
      'bad.ma': spaceWith('rule : 1 { t } [z] rule : 1 1 { x }', 'zone : z { (0,0) }'),
      'odd.ma': spaceWith(
        'rule : 1 0 { (0,0) = 0 } rule : 0 0 { t } [spare]',
        'zones : r border : wraped',
        'select : s',
      ),
    });
    const [bad, odd] = ['bad.ma', 'odd.ma'].map((name) => cli(['check', name], folder));
    expect([bad.status, bad.stderr.match(/^error: \S+/gm)]).toEqual([
      1,
      ['error: bad.ma:5:16:', 'error: bad.ma:5:37:'],
    ]);
    expect([odd.status, odd.stdout]).toEqual([0, expect.stringContaining('no errors')]);
    for (const text of [
      'odd.ma:2:5: the key "zones" is ignored in [s]. Did you mean "zone"?',
      '"select" is ignored',
      '"wraped" is not "wrapped"',
      'group [spare]',
    ]) {
      expect(odd.stderr).toContain(text);
    }
  });
});

test('drawlog draws our classic log as text and as pictures', () => expectDrawingsOfBelt('classic'));
