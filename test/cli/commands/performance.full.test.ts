import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, folderWith } from '../../support/index.js';

// Both nodes change the message that they get, and the list inside their state.
const MODEL = `import { atomic, coupled, field, port } from 'warpdevs';
  const Node = atomic({
    name: 'Node', inputs: { in: port() }, outputs: { out: port() },
    state: { box: field.value(() => ({ seen: [0] })) },
    timeAdvance: () => 1,
    output: (s, out) => out.out(s.box),
    external(s, inputs) { s.box.seen[0] += inputs.in.at(0).seen[0]++ + 1; console.log('chatter'); },
  });
  export const until = 10;
  export default coupled('<Pair>', {}, (root) => {
    const [a, b] = [root.add('a', Node), root.add('b', Node), root.add('idle', atomic({ name: 'Idle' }))];
    root.connect(a.out.out, b.in.in);
    root.connect(b.out.out, a.in.in);
  });`;

test('profile ranks what keeps the result, and says why the rest is out', { timeout: 600_000 }, () => {
  const folder = folderWith({
    'a<b.mjs': MODEL,
    'lazy.mjs': 'export default { start: () => ({ update() {}, peek: () => -1, take: () => 0 }) };',
    'clone.mjs': 'export default (box) => ({ seen: [...box.seen] });',
  });
  const { stdout, stderr } = cli(
    ['profile', 'a<b.mjs', '--scheduler', 'lazy.mjs', '--copy', 'clone.mjs', '--flame', '--json'],
    folder,
    600_000,
  );
  const { survey, contests, warnings } = JSON.parse(stdout);
  // Other tests may keep the machine busy.
  expect(stderr).toBe(warnings.map((warning) => `warning: ${warning}\n`).join(''));
  expect(survey).toMatchObject({
    models: 3,
    copies: 20,
    collisions: { steps: 10, meanDue: 2, share: 1 },
    activity: { meanActive: 2, everDue: 2 },
  });
  const [schedulers, copies, savings] = contests.map(({ standings }) =>
    Object.fromEntries(standings.map((each) => [each.name, each])),
  );
  expect(Object.keys(schedulers)).toHaveLength(9);
  expect(schedulers['lazy.mjs'].problem).toContain('it never gave model 0');
  expect([copies.none.problem, copies['clone.mjs'].problem]).toEqual(['it changes the result', undefined]);
  expect([savings.shallow.problem, savings.deep.problem]).toEqual([
    expect.stringMatching(/check-rollback failed|changes the result/),
    undefined,
  ]);
  const { samples, seconds, marginSeconds } = schedulers.polymorphic;
  expect([samples.length, seconds, marginSeconds > 0]).toEqual([
    5,
    samples.reduce((sum, each) => sum + each) / 5,
    true,
  ]);
  expect(readFileSync(join(folder, 'profile.svg'), 'utf8')).toContain('a&lt;b.mjs');
  expect(readFileSync(join(folder, 'flamegraph.html'), 'utf8')).toContain('flamegraph');
});

test.each(['lockstep', 'optimistic'])(
  'speedup measures %s workers up to the cores, and labels the rest as predicted',
  (sync) => {
    const folder = folderWith({});
    const flags = [
      'ring',
      '--param',
      'work=1000',
      '--until',
      '40',
      '--rounds',
      '1',
      '--sync',
      sync,
      '--relocator',
      'activity',
    ];
    const { points } = JSON.parse(cli(['speedup', ...flags, '--workers', '1,2,32,...', '--json'], folder).stdout);
    expect(
      points.map(({ workers, measured, predicted }) => [workers, measured !== undefined, predicted !== undefined]),
    ).toEqual([1, 2, 32, 64].map((workers) => [workers, workers <= availableParallelism(), workers > 1]));
    for (const { workers, measured, predicted, predictionError } of points.slice(1)) {
      expect(predicted.efficiency).toBe(points[0].measured.seconds / predicted.seconds / workers);
      expect(predictionError).toBe(measured && predicted.speedup / measured.speedup - 1);
    }
    expect(readFileSync(join(folder, 'speedup.svg'), 'utf8')).toMatch(/stroke-dasharray.*>predicted</);
  },
);
