import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { PNG } from 'pngjs';
import { describe, expect, test } from 'vitest';
import { readPalette } from '../../dist/src/cdpp/palette.js';
import { openMa, openText, spaceWith } from '../support/cdpp.js';
import { cli, cliJson, folderWith, FULL, ROOT } from '../support/index.js';

const example = (name) => readFileSync(join(ROOT, 'docs/examples', name), 'utf8');
const NAMES = ['wildfire.ma', 'wildfire.inc', 'wildfire.ev', 'wildfire.pal', 'crystal.ma', 'crystal.val'];
const EXAMPLES = Object.fromEntries(NAMES.map((name) => [name, example(name)]));
const STILL = 'rule : { (0,0) } 1 { t }';
const errorOf = (...args) =>
  openText(...args).then(
    () => 'no error',
    ({ message }) => message.replaceAll(/\S*[/\\]/g, ''),
  );

describe('as people save them', () => {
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
    const [clean, saved] = [
      EXAMPLES,
      Object.fromEntries(NAMES.map((name) => [name.toUpperCase(), save(EXAMPLES[name])])),
    ].map(folderWith);
    const results = (folder) =>
      Promise.all([
        openMa(join(folder, 'wildfire.ma'), { events: join(folder, 'wildfire.ev') }).then(({ at }) => at(900_000)),
        openMa(join(folder, 'crystal.ma')).then(({ at }) => at(300)),
      ]);
    expect(await results(saved)).toEqual(await results(clean));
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
    [spaceWith(`rule : { ${'1 + '.repeat(5000)} 1 } 1 { t }`), 'more than 400 operations'],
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

  test('the longest expressions and groups that are allowed do run', async () => {
    const rules = `${'rule : 1 1 { (0,0) = -5 and (0,1) > 2 } '.repeat(3000)} rule : { ${'1 + '.repeat(399)} 1 } 1 { ${'t xor '.repeat(398)} t }`;
    expect((await openText(spaceWith(rules))).at(1).spaces.s.values).toEqual([400, 400, 400]);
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

  test('any mutation of the examples gives a model or a located error', { timeout: 3_600_000 }, async () => {
    const extended = spaceWith(
      'rule : { ~p := [1, (0,-1)~p!0]; } { $a := send(x, $a); } { 1 + 2 } { statecount(1, ~p) >= 0 xor f } [q] rule : { portvalue(thisport) } 1 { t } else : r',
      'neighborports : p statevariables : a statevalues : 1 initialmapvalue : a.map in : i out : o link : i in@s(0,0) x@s(0,1) o portintransition : in@s(0,0) q',
      'components : g@generator link : out@g i@s [g] distribution : normal mean : 1 deviation : 2',
    );
    const files = { ...EXAMPLES, 'extended.ma': extended, 'a.map': '1\n2\n?\n' };
    const models = { wildfire: 'wildfire.ma', crystal: 'crystal.ma', extended: 'extended.ma', a: 'extended.ma' };
    const pieces = [
      ...'(){}[]:,.@~$!?%#=<>-+*/\n \0é"\\',
      '..',
      ':=',
      '[top]',
      '#macro(',
      '#include(',
      ' 99999999999999999999 ',
      '1e999',
      ' not ',
      'rule :',
      '-1',
      '0',
    ];
    const edit = fc.tuple(fc.nat(), fc.nat(12), fc.oneof(fc.constantFrom('', ...pieces), fc.nat()));
    const folder = folderWith(files);
    const outcomes = { model: 0, error: 0 };
    const tryOut = async (name, edits) => {
      const mutate = (text, [at, cut, added]) =>
        text.slice(0, at % text.length) +
        (typeof added === 'string' ? added : text.substr(added % text.length, 14)) +
        text.slice((at % text.length) + cut);
      const text = edits.reduce(mutate, files[name]);
      writeFileSync(join(folder, name), text);
      const model = models[name.split('.')[0]];
      try {
        if (name.endsWith('.pal')) readPalette({ name, text });
        else
          (
            await openMa(join(folder, model), model === 'wildfire.ma' ? { events: join(folder, 'wildfire.ev') } : {})
          ).simulation.step();
        outcomes.model++;
      } catch (error) {
        expect([error.name, error.message]).toEqual(['ModelError', expect.stringMatching(/\.\w+:\d+:\d+/)]);
        outcomes.error++;
      }
      writeFileSync(join(folder, name), files[name]);
    };
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...Object.keys(files), 'extended.ma', 'wildfire.ma'),
        fc.array(edit, { minLength: 1, maxLength: 3 }),
        tryOut,
      ),
      {
        seed: 6,
        numRuns: FULL ? 30_000 : 1500,
        endOnFailure: true,
      },
    );
    expect(Math.min(outcomes.model, outcomes.error)).toBeGreaterThan(150);
  });
});

describe("CD++'s outputs", () => {
  const BELT = spaceWith(
    'rule : { (0,-1) } 100 { cellpos(1) > 0 } rule : { (0,0) } 1 { t }',
    'in : i out : o link : i in@s(0,0) out@s(0,2) o',
    'in : i out : o link : i i@s o@s o',
  );
  const run = (folder, ...flags) =>
    cli(['run', 'belt.ma', '--events', 'belt.ev', '--until', '0:0:1:0', ...flags], folder);
  const files = { 'belt.ma': BELT, 'belt.ev': '00:00:00:040 i 2.5', 'belt.pal': '[0;1] 10 20 30\n[2;3] 200 0 0' };
  const read = (folder, name) => readFileSync(join(folder, name), 'utf8');

  test('the log and the output file are the same on workers, and after a checkpoint', () => {
    const [here, there] = [folderWith(files), folderWith(files)];
    const flags = ['--log', 'a.log', '--output', 'a.out'];
    expect(run(here, ...flags).status).toBe(0);
    expect(read(here, 'a.out')).toBe('00:00:00:000 o 0\n00:00:00:250 o 2.5\n');
    expect(read(here, 'a.log').split('\n').slice(-3, -1)).toEqual([
      'Mensaje Y / 00:00:00:250 / s(0,2)(05) / out /      2.50000 para s(02)',
      'Mensaje Y / 00:00:00:250 / top(01) / o /      2.50000 para Root(00)',
    ]);
    run(there, ...flags, '--checkpoint', 'saved', '--until', '100');
    run(there, ...flags, '--checkpoint', 'saved', '--resume', '--workers', '3', '--sync', 'optimistic');
    for (const name of ['a.log', 'a.out']) expect(read(there, name)).toBe(read(here, name));
  });

  test.each(['classic', 'indexed'])('drawlog draws our %s log as text and as pictures', (format) => {
    const folder = folderWith(files);
    run(folder, '--log', 'a.log', '--log-format', format);
    const rows = (...flags) =>
      cli(['drawlog', 'a.log', '--width', '4', '--precision', '1', ...flags], folder)
        .stdout.match(/(?<=Time: 00:00:00:)\d+|(?<=0\|).*(?=\|)/g)
        .join('|');
    expect(rows()).toBe('000| 0.0 0.0 0.0|050| 2.5 0.0 0.0|150| 2.5 2.5 0.0|250| 2.5 2.5 2.5');
    expect(rows('--from', '100', '--every', '100', '--blank-zeros')).toBe(
      '100| 2.5        |200| 2.5 2.5    |300| 2.5 2.5 2.5',
    );
    cli(['drawlog', 'a.log', '--png', 'frames', '--palette', 'belt.pal', '--cell-size', '2'], folder);
    const names = readdirSync(join(folder, 'frames'));
    const { width, height, data } = PNG.sync.read(readFileSync(join(folder, 'frames', names[1])));
    expect([names.length, width, height, ...data.subarray(28, 31), ...data.subarray(32, 35)]).toEqual([
      4, 6, 2, 200, 0, 0, 10, 20, 30,
    ]);
  });

  test('a log may be cut off in its last line only', () => {
    const line = (ms) => `Mensaje\u00a0Y / 00:00:00:00${ms} / s(0,0)(03) / out / ${ms} para s(02)\n`;
    const draw = (text) => cli(['drawlog', 'a.log'], folderWith({ 'a.log': text }));
    expect(draw(line(1) + line(2).slice(0, 44)).stdout.match(/\d\.000/g)).toEqual(['1.000']);
    expect(draw(`${line(1).slice(0, 44)}\n${line(2)}`).stderr).toContain('a.log:1: this message lacks');
  });

  test('a damaged log is named by its line, and leaves no drawing', () => {
    const folder = folderWith({
      'a.log':
        'Mensaje Y / 00:00:00:000 / s(0,0)(03) / out / 1 para s(02)\nMensaje Y / 00:00:00:001 / s(0,0)(03) / out / x para s(02)',
    });
    const { status, stderr } = cli(['drawlog', 'a.log', '--out', 'a.drw'], folder);
    expect([status, stderr, readdirSync(folder)]).toEqual([
      1,
      expect.stringContaining('a.log:2: "x" is no value'),
      ['a.log'],
    ]);
  });
});
