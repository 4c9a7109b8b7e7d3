// Long code is split into several functions, which must change nothing that a rule does.
import { expect, onTestFinished, test, vi } from 'vitest';
import { openText, spaceWith } from '../../../support/cdpp.js';

const LINKED = ['out : o link : x@s(0,1) o', 'out : o link : o@s o'];
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const valueOf = async (rules, keys) => (await openText(spaceWith(rules, keys))).at(1).spaces.s.values[1];
const resultOf = (expression) => valueOf(`rule : { ${expression} } 1 { t }`);
const holds = async (condition) => (await valueOf(`rule : 1 1 { ${condition} } rule : 2 1 { t }`)) === 1;

test('a row of thousands of operations rounds from left to right', async () => {
  const steps = times(3000, (index) => ['+-*/'[index % 7 < 4 ? index % 2 : 2 + (index % 2)], 3 + (index % 11)]);
  const text = `0.5 ${steps.map((step) => step.join(' ')).join(' ')}`;
  expect(await resultOf(text)).toBe(Function(`return ${text}`)());
});

test('a long row of logic keeps what is unknown', async () => {
  const filler = ' or f and t'.repeat(200);
  expect(await resultOf(`ifu(? ${filler} xor f ${filler}, 1, 0, 2)`)).toBe(2);
  expect([await holds(`? ${filler} eqv ? ${filler}`), await holds(`? ${filler} eqv f ${filler}`)]).toEqual([
    true,
    false,
  ]);
});

test('a long condition stops early where a short one does', async () => {
  const failing = '[1]!5 = 0';
  for (const filler of ['', ' or f and t'.repeat(200), ' or (0,0) = 7'.repeat(400)]) {
    expect(await holds(`t ${filler} or ${failing} ${filler}`)).toBe(true);
    await expect(holds(`t ${filler} or ${failing} ${filler} xor f`)).rejects.toThrow('rule 1 of [r] failed');
  }
});

test('sends keep their order in a condition, a sum, a tuple and a list of statements', async () => {
  const sends = (first) => times(300, (index) => `send(x, ${first + index})`);
  const rule = `rule : { ${sends(900).join('; ')}; ~out := 0 * [${sends(1200).join(', ')}]!299; } { $v := ${sends(600).join(' + ')}; }
    { ${sends(300).join(' * ')} } { t or ${sends(0).join(' = 1 or ')} = 1 }`;
  const { at } = await openText(spaceWith(rule, `stateVariables : v ${LINKED[0]}`, LINKED[1]));
  expect(at(0).outputs.map(({ value }) => value)).toEqual(times(1500, (index) => index));
});

test('a long sum draws as a list of short assignments does', async () => {
  const terms = times(300, (index) => `if(random < 0.5, random, ${index})`);
  const assignments = terms.map((term) => `$v := $v + ${term};`).join(' ');
  expect(await resultOf(terms.join(' + '))).toBe(
    await valueOf(`rule : { $v } { ${assignments} } 1 { t }`, 'stateVariables : v stateValues : 0'),
  );
});

test('the items of a long tuple keep their places', async () => {
  expect(await resultOf(`[${times(400, (index) => `(0,0) + ${index}`).join(', ')}]!321`)).toBe(321);
});

test('the deepest nesting that is allowed runs', async () => {
  expect(await resultOf(`${'if(f, 0, 1 + 1 * '.repeat(199)}0${')'.repeat(199)}`)).toBe(199);
  expect(await resultOf(`${'('.repeat(199)}0${`${' + 1'.repeat(70)})`.repeat(199)}`)).toBe(199 * 70);
  expect(await holds(`${'t and if('.repeat(150)}t${', 1, 0) * 1 + 0 = 1'.repeat(150)}`)).toBe(true);
});

test('no generated function grows with the rule', async () => {
  const spy = vi.spyOn(globalThis, 'Function');
  onTestFinished(() => spy.mockRestore());
  const terms = times(1000, (index) => `if(trunc((0,1)) = ${index}, 1, 0)`);
  const rules = `rule : { ${terms.map((term) => `~out := ${term};`).join(' ')} } 1 { ${terms.join(' = 2 or ')} = 2 }
    rule : { [${terms.slice(0, 400).join(', ')}]!0 + ${terms.join(' + ')} } 1 { t }`;
  expect(await valueOf(rules)).toBe(2);
  const lengths = spy.mock.calls
    .map((call) => call.at(-1))
    .filter((text) => /warpdevs:\S+\.rules$/.test(text))
    .flatMap((text) => text.split('function ').map(({ length }) => length));
  expect(lengths.reduce((sum, length) => sum + length)).toBeGreaterThan(400_000);
  expect(Math.max(...lengths)).toBeLessThan(25_000);
});
