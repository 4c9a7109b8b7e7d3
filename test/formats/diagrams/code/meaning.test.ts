import { expect, test } from 'vitest';
import { namedEverywhere, ODD_NAMES } from '../odd-names.js';
import { arrow, diagram, link, part, phases, ports, script, simulate, variables } from '../support.js';

function watchdog(events, ...more) {
  const dog = diagram('atomic', {
    inputs: ports({ pat: 'number' }),
    variables: variables(['barkedAt', 'number', '-1'], ['seen', 'number[]', '[]']),
    phases: phases({ waiting: '10', done: 'Infinity' }),
    transitions: [arrow('internal', 'waiting', 'done', { action: 'barkedAt = time' }), ...more],
  });
  const top = diagram('coupled', {
    components: [script('hand', 'number', events), part('dog', 'dog')],
    couplings: [link('hand.message', 'dog.pat')],
  });
  const simulation = simulate(top, { dog });
  simulation.run();
  return simulation.stateOf('dog');
}

const pat = (more) => arrow('external', 'waiting', 'waiting', { port: 'pat', ...more });

test('an external arrow restarts its phase, unless it keeps the schedule or its guard refuses', () => {
  const barkedAt = (more) => watchdog('[[4, 1]]', pat(more)).barkedAt;
  expect([{}, { keepSchedule: true }, { guard: 'message > 1' }].map(barkedAt)).toEqual([14, 10, 10]);
});

test('the messages of a bag take arrows one by one, and time elapses only for the first', () => {
  const { seen } = watchdog(
    '[[4, 7], [4, 8], [4, 9]]',
    pat({ guard: 'message > 7', action: 'seen.push(message, elapsed)' }),
  );
  expect(seen).toEqual([8, 4, 9, 0]);
});

test('an arrow without a port takes the whole bag', () => {
  const whole = arrow('external', 'waiting', 'waiting', {
    guard: 'inputs.pat.length > 1',
    action: 'seen = inputs.pat',
  });
  expect(watchdog('[[4, 7], [4, 8], [5, 1]]', pat({ action: 'seen.push(-message)' }), whole).seen).toEqual([7, 8, -1]);
});

test('a collision is internal and then external, unless a confluent arrow applies', () => {
  const late = arrow('external', 'done', 'done', { port: 'pat', action: 'seen.push(elapsed)' });
  const inTime = arrow('confluent', 'waiting', 'waiting', {
    guard: 'inputs.pat[0] === 1',
    action: 'seen.push(elapsed)',
  });
  expect(watchdog('[[10, 1]]', late, inTime)).toMatchObject({ barkedAt: 20, seen: [10] });
  expect(watchdog('[[10, 2]]', late, inTime)).toMatchObject({ barkedAt: 10, seen: [0] });
});

test.each([
  ['ab', 'a'],
  ['bc', 'b'],
  ['ac', 'c'],
  ['abc', 'b'],
  ['cd', 'c'],
])('flags express the voting paradox: of %s, %s goes first', (imminent, winner) => {
  const voter = diagram('atomic', {
    params: [{ name: 'wait', type: 'number', default: 'Infinity' }],
    outputs: ports({ vote: 'string' }),
    phases: phases({ ready: 'wait', done: 'Infinity' }),
    transitions: [arrow('internal', 'ready', 'done', { output: 'out.vote(path)' })],
  });
  const box = diagram('atomic', {
    inputs: ports({ vote: 'string' }),
    variables: variables(['votes', 'string', "''"]),
    phases: phases({ open: 'Infinity' }),
    transitions: [arrow('external', 'open', 'open', { port: 'vote', action: 'votes += message' })],
  });
  const top = diagram('coupled', {
    components: [
      ...[...'abcd'].map((name) => part(name, 'voter', imminent.includes(name) ? { wait: '1' } : {})),
      part('box', 'box'),
    ],
    couplings: [...'abcd'].map((name) => link(`${name}.vote`, 'box.vote')),
    select: ['bac', 'ab', 'bc', 'ca'].map((order) => ({ components: [...order] })),
  });
  const simulation = simulate(top, { voter, box }, { formalism: 'classic' });
  simulation.run();
  expect(simulation.stateOf('box').votes[0]).toBe(winner);
});

test.each(ODD_NAMES)('the name %j stays text', (name) => {
  const { top, ...others } = namedEverywhere(name, 'top');
  const simulation = simulate(top, others);
  simulation.run();
  const state = new Map(Object.entries(simulation.stateOf(name)));
  expect([state.get(name), state.get('phase'), state.get('text')]).toEqual([42, name, name]);
  expect(state.get('kept').map(Object.entries)).toEqual([[[name, 42]]]);
  expect(simulation.stateOf('plain').copy).toBe(41);
});
