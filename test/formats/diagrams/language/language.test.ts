import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { acting, arrow, diagram, phases, ports, problemsOf, stateAfter, variables } from '../support.js';
import { DECLARED } from './declared.js';

test.each([
  ['n = 2 + 3 * 2 ** 2 - (1 - n) % 2', { n: 14 }],
  ['n -= 1; n *= 4; n++', { n: 9 }],
  ["word += 'b' + n; flag = word.length > 3 || word < 'a'", { word: 'ab3', flag: false }],
  ['if (n > 5) n = 0; else if (flag === true) { n = Math.max(n, job.size) } else n = 1', { n: 5 }],
  ['list.push(7, 8); n = list.shift() + list.pop(); list.unshift(0)', { n: 9, list: [0, 2, 7] }],
  ['other = list; other.push(3)', { list: [1, 2], other: [1, 2, 3] }],
  ['const before = list; list.splice(0, 1, 9); n = before[0]', { list: [9, 2], n: 1 }],
  ['for (const item of list) list.push(10 * item)', { list: [1, 2, 10, 20] }],
  ['const s = n + 1; const message = s * 2; n = message // the names are free', { n: 8 }],
  ['job = { ...job, size: list.indexOf(2) + job.tags.length }', { job: { size: 2, tags: ['x'] } }],
  ['n = rng.integer(4, 4) + rng.pick([10]); flag = rng.bernoulli(0)', { n: 14, flag: false }],
  ['n = time; word = path', { n: 1, word: 'Model' }],
])('the action %s', (action, state) => {
  expect(stateAfter(acting(action, ...DECLARED))).toMatchObject(state);
});

test('an item that is not there fails the run, with the place and the time', () => {
  expect(() => stateAfter(acting('n = other[0]', ...DECLARED))).toThrow(
    /internal.*a list is empty|a list is empty.*internal/s,
  );
});

// The part between the marks is where the error must point.
test.each([
  ['n = 1 + «*» 2', 'unexpected "*"'],
  ['n = (1 + 2«»', 'something is missing'],
  ['n = «lsit».length', 'Did you mean "list"?'],
  ['n = «word»', 'expected number, not string'],
  ['n = job.«sise»', 'Did you mean "size"?'],
  ['if («n») n = 1', 'expected boolean, not number'],
  ['flag = «n == 1»', 'write ==='],
  ['list.push(1,\n «flag»)', 'expected number, not boolean'],
  ['n = «rng.exponential()»', 'takes 1 argument, not 0'],
  ['«job.size» = 1', 'only as a whole'],
  ['«job.tags».push(word)', 'only a list that is a variable'],
  ['job = «{ size: 1 }»', 'expected { size: number; tags: string[] }'],
  ['«while (flag) n++»', 'no while statement'],
  ['n = «Math.random»()', 'RandomStream'],
  ['«process».exit(1)', 'not known here'],
  ['word = word.«constructor»', 'has no field'],
  ['list.«constructor»(1)', 'has no function'],
  ['«eval»(word)', 'only Math, lists'],
  ['n = «() => 1»', 'no arrow function'],
  ['word = «`${n}`»', 'no template literal'],
  ['«out».done(1)', 'only for the output'],
  ['const «unused» = 1', 'never used'],
  ['«n + 1»', 'does nothing'],
])('the mistake in %j is located', (marked, message) => {
  const problems = problemsOf(acting(marked.replace(/[«»]/g, ''), ...DECLARED));
  const span = { start: marked.indexOf('«'), end: marked.indexOf('»') - 1 };
  expect(problems).toMatchObject([
    { element: 'transitions0', field: ['action'], span, message: expect.stringContaining(message) },
  ]);
});

test('guards, outputs and time advances change nothing', () => {
  const model = diagram('atomic', {
    variables: variables(...DECLARED),
    outputs: ports({ y: 'number' }),
    phases: phases({ a: 'rng.next()' }),
    transitions: [arrow('internal', 'a', 'a', { guard: 'list.pop() > 0', output: 'out.y(n); n++' })],
  });
  expect(problemsOf(model).map(({ field, message }) => `${field}: ${message}`)).toEqual([
    'timeAdvance: a draw changes the state, so make it in an action and keep it in a variable',
    'guard: pop changes the list, which only an action may do',
    'output: only an action may change a variable',
  ]);
});

test.each([
  ['numbr', 'Did you mean "number"?'],
  ['{ a: number', 'expected "}"'],
  ['RandomStream[]', 'only a variable'],
  [`number${'[]'.repeat(101)}`, 'nested more than 100'],
])('the type %#', (type, message) => {
  expect(problemsOf(acting('x = x', ['x', type, '0'])).map((problem) => problem.message)).toEqual([
    expect.stringContaining(message),
  ]);
});

test.each([
  [`n = ${'('.repeat(4900)}n${')'.repeat(4900)}`, 'nested more than 100'],
  [`n = n${' + n'.repeat(2000)}`, 'nested more than 100'],
  ['n++;'.repeat(2501), 'more than 10000 characters'],
  [
    `const a0 = n; ${Array.from({ length: 60 }, (_, at) => `const a${at + 1} = { x: a${at}, y: a${at} };`).join('')}`,
    'more than 200 parts',
  ],
])('a text past a limit is refused: %#', (action, message) => {
  expect(problemsOf(acting(action, ...DECLARED))[0].message).toContain(message);
});

const { number: numberText } = fc.letrec((tie) => {
  const join = (...parts) =>
    fc
      .tuple(...parts.map((each) => (typeof each === 'string' ? fc.constant(each) : each)))
      .map((list) => list.join(' '));
  const either = (...choices) => fc.oneof({ maxDepth: 4, depthIdentifier: 'text' }, ...choices);
  return {
    number: either(
      fc.constantFrom('n', '2', '0.5', '1e3', 'list[1]', 'job.size', 'word.length', 'Infinity'),
      join(tie('number'), fc.constantFrom('+', '-', '*', '/', '%'), tie('number')),
      join('(', tie('number'), ')'),
      join('-', tie('number')),
      join('((', tie('number'), ') ** 2)'),
      join('Math.min(', tie('number'), ',', tie('number'), ')'),
      join('(', tie('truth'), '?', tie('number'), ':', tie('number'), ')'),
    ),
    truth: either(
      fc.constantFrom('flag', 'flag === false', 'flag !== true', 'list.includes(n)'),
      join('n', fc.constantFrom('<', '>=', '===', '!=='), tie('number')),
      join(tie('truth'), fc.constantFrom('&&', '||'), tie('truth')),
      join('!(', tie('truth'), ')'),
    ),
  };
});

test('random expressions have the value that JavaScript gives them', () => {
  const values = { n: 3, flag: true, word: 'a', list: [1, 2], job: { size: 5 } };
  const property = fc.property(numberText, (text) => {
    expect(stateAfter(acting(`result = ${text}`, ...DECLARED, ['result', 'number', '0'])).result).toBe(
      runInNewContext(text, { ...values }),
    );
  });
  fc.assert(property, { seed: 8, numRuns: 300 });
});
