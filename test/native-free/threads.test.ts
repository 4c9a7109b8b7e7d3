import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test, vi } from 'vitest';
import { breakBarrier, createBarrier } from '../../dist/native-free/threads/barrier.js';
import { createRing, RingReader, RingWriter } from '../../dist/native-free/threads/ring.js';
import { fixture } from '../support/index.js';

async function onThread(workerData) {
  const worker = new Worker(fixture('stress-thread.mjs'), { workerData });
  onTestFinished(() => worker.terminate());
  return (await once(worker, 'message'))[0];
}

const sharedInts = (length) => new Int32Array(new SharedArrayBuffer(4 * length));

test.each([
  [64, 10_000],
  [4096, 300_000],
  [1 << 16, 300_000],
])('a ring of %i bytes carries %i records, some larger than itself, between threads', async (bytes, count) => {
  const memory = createRing(bytes);
  expect(await Promise.all(['write', 'read'].map((role) => onThread({ role, memory, count })))).toEqual([0, 0]);
});

test('a batch is invisible until it is flushed, and the counters may wrap', () => {
  const memory = createRing(256);
  const [writer, reader] = [new RingWriter(memory), new RingReader(memory)];
  // Reaching the wrap honestly would take 8 GB of records.
  new Int32Array(memory).fill(2 ** 31 - 10, 0, 64);
  writer.position = writer.knownRead = reader.position = 2 ** 31 - 10;
  for (let round = 0; round < 20; round++) {
    const offset = writer.append(8);
    writer.doubles[offset / 2] = round + 0.5;
    reader.poll();
    expect(reader.next()).toBe(-1);
    expect(writer.flush()).toBe(true);
    reader.poll();
    expect(reader.doubles[reader.next() / 2]).toBe(round + 0.5);
  }
  expect(() => createRing(100)).toThrow('power of two');
});

test.each([
  [2, 50_000],
  [7, 3000],
])('%i threads stay in step for %i rounds', async (parties, count) => {
  const shared = { role: 'meet', memory: createBarrier(), rounds: sharedInts(parties), count };
  const mistakes = await Promise.all(Array.from({ length: parties }, (_, party) => onThread({ ...shared, party })));
  expect(mistakes).toEqual(Array(parties).fill(0));
});

test('breaking a barrier releases those who wait for a party that never comes', async () => {
  const shared = { role: 'meet', memory: createBarrier(), rounds: sharedInts(3), count: 1 };
  const waiting = [0, 1].map((party) => onThread({ ...shared, party }));
  await vi.waitUntil(() => shared.rounds[0] + shared.rounds[1] === 2, 30_000);
  breakBarrier(shared.memory);
  expect(await Promise.all(waiting)).toEqual(['broken', 'broken']);
});
