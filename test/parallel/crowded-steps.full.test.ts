import { expect, test } from 'vitest';
import { onOneCore, onThreads } from '../support/crowds.js';

/** For four models, with a route each. */
const LIMIT = 2 ** 24 + 4 * 4;

async function outcomeOnAll(params, until) {
  const expected = onOneCore(params, until);
  for (const sync of ['lockstep', 'optimistic']) expect(await onThreads(params, until, sync)).toEqual(expected);
  return expected;
}

test('a step may have just as many messages on any engine', async () => {
  expect(await outcomeOnAll({ counts: [LIMIT - 9, 0, 9, 0] }, 1)).toMatchObject({ messages: LIMIT });
});

test.each([
  [[LIMIT / 2, 0, LIMIT / 2 + 1, 5], 'm2'],
  [[5, LIMIT - 4, 0, Infinity], 'm1'],
])('with more, any engine blames the same model: %#', async (counts, path) => {
  expect(await outcomeOnAll({ counts }, 1)).toMatchObject({
    path,
    time: 1,
    message: expect.stringContaining(`too many messages in one step. The limit is ${LIMIT}`),
  });
});

const twoCliques = (stepsOf) => ({
  members: [0, 1].map(() => Array.from({ length: 320 }, (_, index) => stepsOf(index))),
});

test('a loop that keeps a large model busy ends long before the limit on steps, at the same step on any engine', async () => {
  const { message } = await outcomeOnAll(
    twoCliques(() => Infinity),
    1,
  );
  expect(message).toMatch(/^Zero-time loop at time 1: after 2048 crowded steps .* "c0m0", .* and 632 more/);
});

test('as much work is no loop if it dies down, or if the limit is given', () => {
  expect(
    onOneCore(
      twoCliques((index) => (index < 3 ? 1500 : 2060)),
      1,
    ),
  ).toMatchObject({ time: 1, digest: expect.any(String) });
  expect(
    onOneCore(
      twoCliques(() => 2060),
      1,
      { zeroTimeLimit: 3000 },
    ),
  ).toHaveProperty('digest');
});
