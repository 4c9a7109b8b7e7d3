import { describe, expect, test } from 'vitest';
import { openText, spaceWith } from '../../../support/cdpp.js';
import { cli, folderWith } from '../../../support/index.js';

const STILL = 'rule : { (0,0) } 1 { t }';
const valuesOf = async (text, files, until = 100) => (await openText(text, files)).at(until).spaces.s.values;

describe('an input comes in the round in which it is sent, and the local rules do not run', () => {
  const rules = `rule : 9 20 { time = 0 and cellpos(1) = 0 } ${STILL} [p] rule : 5 10 { t }`;
  const keys = 'in : i out : x link : out@s(0,2) x link : i in@s(0,0) portInTransition : in@s(0,0) p';
  const passage = (name, inside) => `[${name}] components : ${inside} in : i out : o`;
  const nested = `${passage('a', 'b')} link : i i@b o@b o ${passage('b', 'q@queue')} link : i o [q] preparation : 0 : 0 : 1 : 0`;

  test.each([
    ['over a link from a space to itself', 'link : x@s i@s'],
    ['straight through coupled models, and back', `components : a link : x@s i@a o@a i@s ${nested}`],
    ['along two such ways at once', `components : a link : x@s i@s x@s i@a o@a i@s ${nested}`],
  ])('%s', async (_, top) => expect(await valuesOf(spaceWith(rules, keys, top))).toEqual([5, 0, 0]));
});

test('only a cell with a link sends', () => {
  const folder = folderWith({ 'a.ma': spaceWith('rule : { send(x, 7) } 10 { t }', 'out : o link : x@s(0,1) o') });
  const { stdout } = cli(['run', 'a.ma', '--trace', 'jsonl'], folder);
  expect(stdout.match(/cell_0_\d(?=.*"x":\[7)/g)).toEqual(['cell_0_1']);
});

test.each([
  ['a tuple of one, before a word', 'rule : 2 1 { [1] = [1] and t }', '', [2, 2, 2]],
  ['thousands of alternatives', `rule : 3 1 { ${'(0,0) = 7 or '.repeat(5000)} t and t and not f }`, '', [3, 3, 3]],
  ['banners in a .val file', STILL, 'initialCellsValue : a.val', [0, 4, 0]],
])('a model may have %s', async (_, rules, keys, values) => {
  const files = { 'a.val': '===== map =====\n# 1 = wall\n// 4 = door\n(0,1) = 4\n', 'a.inc': '#BeginMacro(unused)\n' };
  expect(await valuesOf(`#include(a.inc)\n${spaceWith(rules, keys)}`, files)).toEqual(values);
});

test('a rule of an else group fails under its own name', async () => {
  await expect(valuesOf(spaceWith('rule : 1 1 { f } else : z [z] rule : 1 { ? } { t }'))).rejects.toThrow(
    'rule 1 of [z] failed',
  );
});
