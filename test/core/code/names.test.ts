import { expect, test } from 'vitest';
import { atomic, coupled, field, port, Simulation } from 'warpdevs';

const HOSTILE = [
  '"\'`\\',
  '${fail()}',
  '*/ fail() /*',
  'a\nfail()',
  'a\u2028fail()',
  '\n//# sourceURL=other',
  'bound',
  'row',
  '$column0',
  '$field0',
];

test.each(HOSTILE)('the name %j stays text in generated code, wherever it is used', (name) => {
  const Sender = atomic({
    name,
    outputs: { [name]: port.number() },
    params: { [name]: 7 },
    state: { phase: field.oneOf(name, 'done') },
    timeAdvance: (s) => (s.phase === name ? 1 : Infinity),
    output: (s, out) => out[name](s[name]),
    internal: (s) => void (s.phase = 'done'),
  });
  const Receiver = atomic({
    name,
    inputs: { [name]: port.number() },
    state: { [name]: 1 },
    external: (s, inputs) => void (s[name] += inputs[name].at(0)),
  });
  const model = coupled('Top', {}, (c) => {
    c.connect(c.add('sender', Sender).out[name], c.add('receiver', Receiver).in[name]);
  });
  const simulation = new Simulation(model, { checkRollback: true });
  simulation.run();
  expect(simulation.stateOf('receiver')).toEqual({ [name]: 8 });
});

function framesOfFailure(name) {
  const Failing = atomic({
    name,
    init() {
      throw new Error('no');
    },
  });
  try {
    new Simulation(Failing).run();
  } catch (error) {
    return error.cause.stack.split('\n').filter((line) => line.includes('warpdevs:'));
  }
}

test('a stack trace names the kind and its loop', () => {
  expect(framesOfFailure('Server')).toEqual([
    expect.stringMatching(/at Server\.initialize .*\(warpdevs:Server:\d+:\d+\)$/),
  ]);
});

test("a kind's name cannot add a line or a path to a stack trace", () => {
  expect(framesOfFailure('a/b\n    at c\\d.ts')).toEqual([
    expect.stringMatching(/at a_b_at_c_d_ts\.initialize .*\(warpdevs:a_b_at_c_d_ts:\d+:\d+\)$/),
  ]);
});
