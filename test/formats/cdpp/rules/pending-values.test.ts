import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openMa, spaceWith } from '../../../support/cdpp.js';
import { folderWith } from '../../../support/index.js';

/** The inputs come at 10, 20 and so on, and each is the cell's result, with a delay of 100. */
async function emissionsOf(inputs, skipPending, keys = '', rules = '') {
  const folder = folderWith({
    'a.ma': spaceWith(
      `rule : { } 1 { t } ${rules}`,
      `${keys} defaultDelayTime : 100 in : i out : o link : i in@s(0,0) out@s(0,0) o`,
      'in : i out : o link : i i@s o@s o',
    ),
    'a.ev': inputs.map((value, index) => `0:0:0:${10 * (index + 1)} i ${value}`).join('\n'),
  });
  const { at } = await openMa(join(folder, 'a.ma'), { events: join(folder, 'a.ev'), skipPending });
  return at(500)
    .outputs.filter(({ timeMs }) => timeMs > 0)
    .map(({ timeMs, value }) => `${value}@${timeMs}`)
    .join(' ');
}

test.each([
  [[5, 5], '5@110 5@120', '5@110'],
  [[5, 6, 6], '5@110 6@120 6@130', '5@110 6@120'],
  [[5, 6, 5], '5@110 6@120 5@130', '5@110 6@120 5@130'],
  [[5, 0, 5], '5@110 5@130', '5@110'],
  [['?', '?'], 'null@110 null@120', 'null@110'],
  [['[1,2]', '[1,2]', '[1,3]'], '1,2@110 1,2@120 1,3@130', '1,2@110 1,3@130'],
])('%j give %s, but with skipPending %s', async (inputs, usual, skipping) => {
  expect([await emissionsOf(inputs, false), await emissionsOf(inputs, true)]).toEqual([usual, skipping]);
});

test('each neighbour port has its own pending value', async () => {
  const keys = 'neighborPorts : p link : p@s(0,0) o portInTransition : in@s(0,0) z';
  const rules = `[z] rule : { ~p := 7; } 100 { time = 10 } rule : { ~out := 7; } 100 { time = 20 }
    rule : { ~out := 8; ~p := 7; } 100 { t }`;
  expect(await emissionsOf([1, 1, 1], true, keys, rules)).toBe('7@110 7@120 8@130');
});
