import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openMa, openText, spaceWith } from '../../support/cdpp.js';
import { folderWith } from '../../support/index.js';

const STILL = 'rule : { (0,0) } 1 { t }';
const withoutFolders = (text) => text.replaceAll(/\S*[/\\]/g, '');

/** The cells at time 50, and the warnings. */
async function outcomeOf(text, files = {}, params = {}) {
  const { at, file } = await openMa(join(folderWith({ 'model.ma': text, ...files }), 'model.ma'), params);
  return [at(50).spaces.s.values, file.warnings.map(withoutFolders)];
}
const errorOf = (...args) => outcomeOf(...args).catch(({ message }) => withoutFolders(message));
const warned = (values, ...warnings) => [values, warnings.map((text) => expect.stringContaining(text))];

describe('macros', () => {
  const SEVEN = '#BeginMacro(m)\n7\n#EndMacro\n';
  const USER = spaceWith('rule : { #macro(m) } 10 { t }');

  test.each([
    ['#BeginMacro(m))\n7\n#EndMacro', 'a.inc:1:15: the text after #BeginMacro on this line is ignored'],
    ['#BeginMacro(m) 1 +\n7\n#EndMacro', 'a.inc:1:16: the text after #BeginMacro on this line is ignored'],
    ['#BeginMacro(m) 7 #EndMacro', 'a.inc:1:16: the text after #BeginMacro on this line is read here'],
    ['#BeginMacro(m)\n7\n#EndMacro(m)', 'a.inc:3:10: the text after #EndMacro on this line is ignored'],
    [`${SEVEN}#BeginMacro(M)\n8\n#EndMacro`, 'a.inc:4:1: the macro "m" is defined already'],
    [`#BeginMacro(open)\n${SEVEN}`, 'a.inc:2:1: the macro before this one has no #EndMacro'],
  ])('%j gives 7, with a warning', async (macros, warning) => {
    expect(await outcomeOf(`#include(a.inc)\n${USER}`, { 'a.inc': macros })).toEqual(warned([7, 7, 7], warning));
  });

  test('a comment after a directive is no fault', async () => {
    const macros = '#BeginMacro(m) % seven\n7\n#EndMacro % done';
    expect(await outcomeOf(`#include(a.inc) % ours\n${USER}`, { 'a.inc': macros })).toEqual([[7, 7, 7], []]);
  });

  test.each([
    [
      USER.replace('\n', '\n#include(a.inc) our macros\n'),
      'model.ma:2:17: the text after #include on this line is ignored',
    ],
    [`#include(a.inc) ${USER}`, 'model.ma:1:17: the text after #include on this line is read here'],
    [`#include(a.inc)\n#include(A.inc)\n${USER}`, 'model.ma:2:1: "a.inc" is included already'],
    [`#include(a.inc)\n#include(gone.inc)\n${USER}`, 'model.ma:2:1: there is no file "gone.inc"'],
  ])('a sloppy #include is a warning: %#', async (text, warning) => {
    expect(await outcomeOf(text, { 'a.inc': SEVEN })).toEqual(warned([7, 7, 7], warning));
  });

  test('a missing file is an error if a macro may be in it', async () => {
    expect(await errorOf(`#include(gone.inc)\n#include(a.inc)\n${USER}`, { 'a.inc': SEVEN })).toMatch(
      /^model.ma:1:1: there is no file "gone.inc"/,
    );
  });
});

describe('what is listed twice counts once', () => {
  test('an atomic component, its ports and a link', async () => {
    const text = `[top]\ncomponents : q@Queue q @ queue\nin : in in\nout : out\nout : out
link : in in@q out@q out\nlink : out@q out\n[q] preparation : 0:0:0:5`;
    const { at, file } = await openText(text, { 'model.ev': '0:0:0:10 in 3' });
    expect([at(100).outputs, file.warnings.map(withoutFolders)]).toEqual(
      warned(
        [{ timeMs: 15, port: 'out', value: 3 }],
        'model.ma:2:22: the component "q@queue" is listed already',
        'model.ma:7:8: this link is listed already',
        'model.ma:3:9: the input "in" is listed already',
        'model.ma:5:7: the output "out" is listed already',
      ),
    );
  });

  test.each([
    ['', 's', 'model.ma:1:22: the component "s"'],
    ['neighbors : s(0,0)', '', 'model.ma:4:22: the neighbor (0,0)'],
    ['neighborPorts : p p', '', 'model.ma:2:23: the neighbor port "p"'],
    ['stateVariables : v v stateValues : 1', '', 'model.ma:2:24: the state variable "v"'],
    ['in : i link : i in@s(0,0) portInTransition : in@s(0,0) gone in@s(0,0) r', '', 'model.ma:2:50: this port'],
  ])('%s %s', async (keys, top, warning) => {
    const [values, warnings] = await outcomeOf(spaceWith('rule : { statecount(0) } 50 { t }', keys, top));
    expect([values, warnings[0]]).toEqual([[2, 3, 2], expect.stringContaining(warning)]);
  });

  test('two different models still cannot share a name', async () => {
    expect(await errorOf(spaceWith(STILL, '', 's@queue'))).toContain('"s" is in the model already');
  });
});

describe('a mistake in rules', () => {
  const ONES = '[ones] rule : 1 10 { t }';
  const MISTAKES = [
    ['rule : { (0,0,0) } 1 { t }', 'the space has 2 dimensions, but this has 3'],
    ['rule : { $x } 1 { t }', 'there is no state variable "x"'],
    ['rule : { ~p := 1; } 1 { t }', 'there is no neighbor port "p"'],
    ['rule : { portvalue(in) } 1 { t }', 'portvalue is only for'],
    ['rule : { 1 + } 1 { t }', 'expected a value or a condition'],
    ['rules : 1 1 { t }', '[r] lacks the key "rule"'],
  ];

  test.each(MISTAKES)('%s is a warning if zones cover all cells, and an error if one is left', async (rule, reason) => {
    const model = (last) => spaceWith(`${rule} ${ONES}`, `zone : ones { (0,0)..(0,${last}) }`);
    const [values, warnings] = await outcomeOf(model(2));
    expect([values, warnings]).toEqual(warned([1, 1, 1], reason));
    expect(warnings[0]).toMatch(/^model.ma:5:\d+: .*No cell ever gets there/);
    expect(await errorOf(model(1))).toContain(reason);
  });

  test.each([
    ['after a rule that is always true', 'rule : 1 10 { t } rule : { $x } 1 { t }', ''],
    ['in an else group that is never needed', 'rule : 1 10 { t } else : z [z] rule : { 1 + }', ''],
    ['for an else group that is missing', 'rule : 1 10 { t } else : z', ''],
    ['for groups that fall back on each other', 'rule : 2 1 { f } else : z [z] rule : 1 10 { t } else : r', ''],
    [
      'in a zone that a later one covers',
      'rule : 1 10 { t } [z] rule : { $x } 1 { t }',
      'zone : z { (0,0) } r { (0,0) }',
    ],
    ['for a zone outside the space', 'rule : 1 10 { t }', 'zone : gone { (5,5) }'],
    ['for a port without a link', 'rule : 1 10 { t } [z] rule : { $x } 1 { t }', 'portInTransition : in@s(0,0) z'],
    ['for a port of no cell', 'rule : 1 10 { t }', 'portInTransition : in@s(9,9) r'],
    ['in a result that is never wanted', 'rule : { (0,0,0) } 1 { time < 0 } rule : 1 10 { t }', ''],
  ])('is a warning %s', async (_, rules, keys) => {
    expect(await outcomeOf(spaceWith(rules, keys))).toEqual([
      [1, 1, 1],
      [expect.stringMatching(/^model.ma:\d+:\d+: /)],
    ]);
  });

  test('fails a run that gets to it', async () => {
    expect(await errorOf(spaceWith('rule : { (0,0,0) } 1 { time = 10 } rule : 1 10 { t }'))).toMatch(
      /at time 10: model.ma:5:12: .* it reads \(0,0,0\)/,
    );
  });
});

test('a .val file wraps round only with the quirks', async () => {
  const text = spaceWith(STILL, 'dim : (2,3) border : wrapped initialCellsValue : a.val');
  const files = { 'a.val': '(1,3) = 4\n(-2,-1) = 5\n' };
  expect(await errorOf(text, files)).toMatch(/^a.val:1:1: .* has no cell \(1,3\). With --cdpp-quirks/);
  expect(await outcomeOf(text, files, { quirks: true })).toEqual(
    warned(
      [0, 0, 5, 4, 0, 0],
      'a.val:1:1: the 2 × 3 space has no cell (1,3), so it wraps round to (1,0)',
      'a.val:2:1: ',
    ),
  );
});

test.each([
  ['[top] components : q@Queue', 'model.ma:1:20: [q] lacks the key "preparation"'],
  ['[top] components : g@Generator [g] distribution : uniform', 'model.ma:1:51: expected one of constant'],
  ['[top] components : q@Queue in : i link : i stop@q [q] preparation : 0:0:0:1', 'model.ma:1:44: "q" has no input'],
])("a misfit of a built-in class points to the model's own: %s", async (text, reason) => {
  const [line] = (await errorOf(text)).split('\n');
  expect(line).toContain(reason);
  expect(line).toMatch(/built-in class .* --classes$/);
});
