import { describe, expect, test, vi } from 'vitest';
import { openText, spaceWith } from '../../../support/cdpp.js';

const HUGE = Number.MAX_VALUE;
const ROW = 'initialRow : 0 4 1 ?';
const valuesAt = async (time, ...args) => (await openText(spaceWith(...args))).at(time).spaces.s.values;

/** Evaluates an expression in the middle cell, which has 4 to its left and `?` to its right. */
const valueOf = async (expression) => (await valuesAt(1, `rule : { ${expression} } 1 { t }`, ROW))[1];

describe('values', () => {
  test.each([
    ['1 + 2 * 3 - 4 / 2', 5],
    ['8 - 2-1', 5],
    ['(1 + 2) * -3', -9],
    ['0.1', Math.fround(0.1)],
    ['5. + .5', 5.5],
    ['(0,-1) * 2 + ( 0 , 0 )', 9],
    ['(0,1) + 1', null],
    ['1 / 0.000000001', null],
    ['inf * 2', HUGE],
    ['-inf - inf', -HUGE],
    ['exp(1000)', HUGE],
    ['truecount * 100 + undefcount * 10 + falsecount', 110],
    ['statecount((0,-1)) + statecount(?)', 2],
    ['cellpos(1) + cellpos(0) + time', 1],
    ['if((0,1) > 0, 1, 2) + ifu((0,1) > 0, 10, 20, 30)', 32],
    ['trunc(-1.5) * 10 + truncupper(1.25)', -18],
    ['round(2.5) * 10 + round(3.5)', 24],
    ['fractional(-1.25) + remainder(-7, 3)', -1.25],
    ['remainder(1, 0)', null],
    ['power(2, 10) + root(16, 2) + log(100) + logn(8, 2)', 1033],
    ['power(-2, 2)', null],
    ['power(4, 0.5)', null],
    ['sqrt(-1)', null],
    ['ln(0)', null],
    ['min(1, ?)', null],
    ['fact(5) + comb(5, 2) + gcd(12, 18) + lcm(4, 6)', 148],
    ['fact(2.5)', null],
    ['nth_prime(10) * 100 + nextprime(13)', 2917],
    ['tan(pi / 2)', HUGE],
    ['acotan(0) + asec(1) + asech(1)', Math.PI / 2],
    ['hip(3, 4) + recttopolar_r(-6, 8)', 15],
    ['hip(-3, 4)', null],
    ['ctof(100) + ctok(0) + ftok(32)', 758],
    ['[7, 8]!1 + [1]!0', 9],
    ['(0,0)!0 + [1]!0', null],
  ])('%s is %s', async (expression, value) => expect(await valueOf(expression)).toBe(value));

  test.each([
    ['random', 0.5],
    ['randomsign', 0],
    ['randint(2)', 1],
    ['uniform(2, 4)', 3],
    ['normal(5, 1)', 5],
    ['exponential(2)', 2],
    ['poisson(3)', 3],
    ['binomial(10, 0.5)', 5],
    ['chi(2)', 2],
    ['beta(1, 3)', 0.25],
    ['gamma(2, 3)', 1.5],
    ['f(10, 12)', 1.2],
  ])('%s has the mean %s', async (draw, mean) => {
    const values = await valuesAt(1, `rule : { ${draw} } 1 { t }`, 'dim : (100,100)');
    expect(Math.abs(values.reduce((sum, value) => sum + value) / values.length - mean)).toBeLessThan(0.07);
  });
});

describe('conditions', () => {
  const T = 't';
  const F = 'f';
  const U = '(0,1) < 0';
  test.each([
    ['? = ?', 1],
    ['? != ?', 0],
    ['? < ?', 0],
    ['? >= ?', 1],
    ['1 = ?', 0],
    ['1 != ?', 1],
    ['? > 1', 2],
    ['(0,1) <= 1', 2],
    ['?', 2],
    ['1 = 1 + 0.000000001', 1],
    ['1 < 1 + 0.000000001', 1],
    ['1 + 0.000000001 <= 1', 1],
    ['1 >= 1 + 0.000000001', 1],
    [`${U} and ${F}`, 0],
    [`${U} and ${T}`, 2],
    [`${U} or ${T}`, 1],
    [`${U} or ${F}`, 2],
    [`not ${U}`, 2],
    ['not 1 = 2', 1],
    [`${F} imp ${U}`, 1],
    [`${U} imp ${T}`, 1],
    [`${T} imp ${U}`, 2],
    [`${T} xor ${U}`, 2],
    [`${T} xor ${F}`, 1],
    [`${U} eqv ${U}`, 1],
    [`${U} eqv ${T}`, 0],
    [`${T} or ${F} and ${F}`, 0],
    ['time=0', 1],
    ['isundefined((0,1))', 1],
    ['even(?) or odd(?) or isint(?)', 0],
    ['isprime(2) and not isprime(1)', 1],
    ['[1, ?] = [1, ?]', 1],
    ['[1, 2] != [1]', 1],
  ])('%s has the truth value %s, of false, true and unknown', async (condition, truth) => {
    expect(await valueOf(`ifu(${condition}, 1, 0, 2)`)).toBe(truth);
    expect((await valuesAt(1, `rule : 7 1 { ${condition} } rule : 8 1 { t }`, ROW))[1]).toBe(truth === 1 ? 7 : 8);
  });

  test('if none is true the run fails, unless one was unknown', async () => {
    await expect(valuesAt(1, 'rule : 1 1 { (0,0) = 5 }')).rejects.toThrow(
      /"s.cell_0_0" failed .* at time 0: no rule of \[r\] \(.*model.ma:5:1\) is true for the cell s\(0,0\)/,
    );
    const warnings = vi.spyOn(console, 'error').mockImplementation(() => undefined);
    expect(await valuesAt(1, 'rule : 1 1 { (0,0) > ? }')).toEqual([0, 0, 0]);
    expect(warnings.mock.calls).toEqual([[expect.stringContaining('In 3 of the cells, no rule was true')]]);
    warnings.mockRestore();
  });

  test.each([
    ['1 { ? } { t }', 'its delay is ?'],
    ['1 -1 { t }', 'its delay is -1'],
    ['1 1 { f and (0,2) = 1 }', 'it reads (0,2), which is not among the neighbors'],
    ['{ [1]!3 } 1 { t }', 'the tuple [1] has no item 3'],
    ['{ [1, 2] + 1 } 1 { t }', 'it uses the tuple [1, 2] as a number'],
  ])('the failure of %s names the cell, the time and the rule', async (rule, reason) => {
    const failure = await valuesAt(1, `rule : 0 1 { cellpos(1) < 2 }\nrule : ${rule}`).catch(({ message }) => message);
    expect(failure).toMatch(/at time 0: .*model.ma:6:8: in the cell s\(0,2\), rule 2 of \[r\] failed/);
    expect(failure).toContain(reason);
  });
});

describe('delays', () => {
  const fed = async (delay, first, second) => {
    const keys = `delay : ${delay} defaultDelayTime : 100 in : i out : o link : i in@s(0,0) link : out@s(0,0) o`;
    const text = spaceWith('rule : { (0,0) } 1 { t }', keys, 'in : i out : o link : i i@s link : o@s o');
    const { at } = await openText(text, { 'model.ev': `0:0:0:20 i ${second}\n0:0:0:10 i ${first}` });
    return at(500)
      .outputs.slice(1)
      .map(({ timeMs, value }) => `${value}@${timeMs}`)
      .join(' ');
  };
  test.each([
    [5, 6, '5@110 6@120', '6@120'],
    [5, 5, '5@110 5@120', '5@110'],
    [5, 0, '5@110', '0@120'],
  ])('%s and then %s give %s by transport, and %s inertially', async (first, second, transport, inertial) => {
    expect([await fed('transport', first, second), await fed('inertial', first, second)]).toEqual([
      transport,
      inertial,
    ]);
  });
});

describe('the extended dialect', () => {
  test('the delay comes first, then the assignments in order, then the results', async () => {
    const rules = 'rule : { ~p := $b; } { $a := $a + 1; $b := $a * 10; } { $a } { time = 0 } rule : { } 1 { t }';
    const { at } = await openText(
      spaceWith(rules, 'stateVariables : a b stateValues : 2 0 neighborPorts : p q initialValue : 7'),
    );
    expect([at(1), at(2)].map(({ spaces }) => spaces.s.ports.p[0])).toEqual([7, 30]);
    expect(at(9).spaces.s).toMatchObject({ values: [7, 7, 7], ports: { q: [7, 7, 7] } });
  });

  test('send acts in a false condition, in an untaken branch and as a statement, and wakes nobody', async () => {
    const rules = 'rule : 1 1 { f and send(x, 1) = 0 } rule : { ~out := if(t, 0, send(x, 2)); send(x, 3); } 1 { t }';
    const { at } = await openText(spaceWith(rules, 'out : o link : x@s(0,1) o', 'out : o link : o@s o'));
    expect(at(9).outputs).toEqual([1, 2, 3].map((value) => ({ timeMs: 0, port: 'o', value })));
  });

  test('the first port by name is evaluated, with all inputs stored and a fallback', async () => {
    const keys = 'in : a b link : a a@s(0,0) b b@s(0,0) portInTransition : a@s(0,0) first b@s(0,0) r';
    const rules =
      'rule : { (0,0) } 1 { t } [first] rule : 1 1 { portvalue(a) = 0 } else : second [second] rule : { portvalue(thisPort) * 10 + portvalue(b) } 1 { t }';
    const { at } = await openText(spaceWith(rules, keys, 'in : a b link : a a@s b b@s'), {
      'model.ev': '0:0:0:5 b 2 0:0:0:5 a 4',
    });
    expect(at(6).spaces.s.values).toEqual([42, 0, 0]);
  });
});

describe('atomic classes', () => {
  const outputsOf = async (text, events, until) =>
    (await openText(text, { 'model.ev': events }))
      .at(until)
      .outputs.map(({ timeMs, port, value }) => `${timeMs} ${port} ${value}`);

  test('a generator counts until it is stopped', async () => {
    const text =
      '[top] components : g@Generator in : stop out : o link : stop stop@g out@g o [g] distribution : constant value : -1.5 initial : 5 increment : 2';
    expect(await outputsOf(text, '0:0:4:0 stop 1', 9000)).toEqual(['0 o 5', '1500 o 7', '3000 o 9']);
  });

  test('a queue feeds a CPU, and a transducer measures both', async () => {
    const text = `[top] components : q@queue c@CPU t@Transducer in : job out : done rate usage
      link : job in@q job arrived@t out@q in@c out@c done@q out@c solved@t out@c done throughput@t rate cpuusage@t usage
      [q] preparation : 0:0:0:500 [c] distribution : constant value : 2 [t] frecuence : 0:0:10:0 timeUnit : 0:0:1:0`;
    // The jobs are open for 2.5 s and 4 s of the first 10.
    expect(await outputsOf(text, '0:0:0:0 job 1 0:0:1:0 job 2', 10_000)).toEqual([
      '2500 done 1',
      '5000 done 2',
      '10000 rate 0.2',
      '10000 usage 0.65',
    ]);
    await expect(outputsOf(text, '0:0:0:0 job 1 0:0:1:0 job 1', 10_000)).rejects.toThrow('the job 1 has arrived twice');
  });

  test('a link may lead straight through, or back to its own model', async () => {
    const text =
      '[top] components : c@cpu in : i out : o echo link : i echo i in@c out@c in@c out@c o [c] distribution : constant value : 1';
    expect(await outputsOf(text, '0:0:0:7:0.5 i 3.9', 2100)).toEqual(['7.5 echo 3.9', '1007.5 o 3', '2007.5 o 3']);
  });
});
