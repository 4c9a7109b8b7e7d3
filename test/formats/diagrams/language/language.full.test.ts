import fc from 'fast-check';
import { expect, test } from 'vitest';
import { acting, problemsOf, stateAfter } from '../support.js';
import { DECLARED } from './declared.js';

test('any text is either refused at a place within it, or becomes code that runs', () => {
  const piece = fc.constantFrom(
    ...'n flag word list job rng this Math inputs out time size push shift length next const if else for of in new async await 1 .5 1n null true'.split(
      ' ',
    ),
    ...[
      '( ) [ ] { } . ... ?. , ; : ? = += ++ + - ! < === && ?? ** => / // /* */ \' " ` \\ # @ <!-- \n \u2028 \0 é 🚦'.split(
        ' ',
      ),
      ' ',
    ].flat(),
  );
  const seeds = [
    'n = n + 1',
    'if (flag) { list.push(n); } else word += n',
    'for (const x of list) n += x',
    "job = { ...job, tags: ['a'] }",
  ];
  const mutated = fc
    .tuple(fc.constantFrom(...seeds), fc.nat(40), fc.nat(3), piece)
    .map(([text, at, gone, added]) => text.slice(0, at) + added + text.slice(at + gone));
  const counts = { refused: 0, accepted: 0 };
  const property = fc.property(
    fc.oneof(
      mutated,
      mutated,
      fc.array(piece).map((list) => list.join('')),
      fc.string({ unit: 'binary' }),
    ),
    (text) => {
      const model = acting(text, ...DECLARED);
      const [problem] = problemsOf(model);
      counts[problem === undefined ? 'accepted' : 'refused']++;
      if (problem === undefined) return void expect(stateAfter(model).phase).toBe('after');
      const { start, end } = problem.span;
      expect(0 <= start && start <= end && end <= text.length).toBe(true);
      expect(() => problemsOf(acting('', ['x', text, text]))).not.toThrow();
    },
  );
  fc.assert(property, { seed: 8, numRuns: 5000 });
  expect(Math.min(counts.refused, counts.accepted)).toBeGreaterThan(100);
});
