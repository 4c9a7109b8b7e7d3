import { expect, test } from 'vitest';
import { atomic, field, port, Simulation } from 'warpdevs';
import { VirtualCluster } from 'warpdevs/parallel';
import build from '../fixtures/crowds.js';
import { onOneCore, onVirtualCluster } from '../support/crowds.js';
import { pipe, resultOf } from '../support/index.js';

test.each([
  ['numbers of two models', { counts: [50_000, 50_000] }],
  ['objects of two models', { counts: [5000, 5000], sendsObjects: true }],
  ['single messages of many models', { counts: Array(4000).fill(1) }],
])('a step with many %s is not repeated for each piece that arrives', (_, params) => {
  const report = new VirtualCluster(build(params), { allocator: 'blocks', ringBytes: 1024 }).run({ until: 3 });
  expect(resultOf(report)).toEqual(onOneCore(params, 3));
  expect(report.parallel.efficiency).toBeGreaterThan(1 / 4);
  expect(report.parallel.perWorker.reduce((sum, { remoteMessages }) => sum + remoteMessages, 0)).toBe(report.messages);
});

test('a worker may send more than its share of the most messages, if the others send few', () => {
  const params = { counts: [600_000, 0, 5, 0] };
  expect(onVirtualCluster(params, 2, { workers: 32, historyLimit: 1 })).toEqual(onOneCore(params, 2));
});

test('counting such a step beforehand leaves the states alone', () => {
  const Drain = atomic({
    name: 'Drain',
    outputs: { out: port.number() },
    state: { batches: field.value(() => [600_000]) },
    timeAdvance: () => 1,
    output(s, out) {
      for (let left = s.batches.pop(); left > 0; left--) out.out(left);
    },
  });
  const model = pipe(Drain, atomic({ name: 'Sink', inputs: { in: port.number() } }));
  expect(new VirtualCluster(model, { workers: 32, historyLimit: 1 }).run({ until: 1 }).messages).toBe(600_000);
});

test('long instants of a large model that take little work are no loop', () => {
  const params = { members: [Array(320).fill(0), [2100, 700], [513, 1025]] };
  const expected = onOneCore(params, 2, { zeroTimeLimit: Infinity });
  const stepped = new Simulation(build(params));
  for (let step = 0; step < 3000; step++) stepped.step();
  const allocator = ({ units }) => Array.from({ length: units }, (_, unit) => unit % 2);
  expect([
    onOneCore(params, 2),
    resultOf(stepped.run({ until: 2 })),
    onVirtualCluster(params, 2, { allocator }),
  ]).toEqual([expected, expected, expected]);
});
