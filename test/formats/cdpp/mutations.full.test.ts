import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readPalette } from '../../../dist/src/formats/cdpp/logs/palette.js';
import { openMa, spaceWith } from '../../support/cdpp.js';
import { folderWith, FULL } from '../../support/index.js';
import { EXAMPLES } from './support.js';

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
