import fc from 'fast-check';
import { expect, test } from 'vitest';
import { areSameBytes, bytesOf } from '../../dist/native-free/bytes.js';
import { IntList } from '../../dist/native-free/columns.js';
import { EntryHeap } from '../../dist/native-free/entry-heap.js';
import { IdSorter, mergeInto } from '../../dist/native-free/id-sorter.js';
import { IndexedHeap } from '../../dist/native-free/indexed-heap.js';
import { PairSet } from '../../dist/native-free/pair-set.js';

const check = (arbitrary, predicate) => fc.assert(fc.property(arbitrary, predicate), { seed: 4 });
const many = (item) => fc.array(item, { maxLength: 400, size: 'max' });
const ascending = (numbers) => [...numbers].sort((first, second) => first - second);

test('a list keeps its items as it grows', () => {
  const list = new IntList();
  for (let item = 0; item < 20_000; item++) list.push(item);
  expect([...list.items.subarray(0, list.length)]).toEqual([...Array(20_000).keys()]);
});

test('the indexed heap always has a least id first', () => {
  check(many(fc.tuple(fc.nat(99), fc.option(fc.nat(50), { freq: 3 }))), (changes) => {
    const priorities = new Float64Array(100).fill(Infinity);
    const heap = new IndexedHeap(priorities);
    for (const [id, priority] of changes) {
      priorities[id] = priority ?? Infinity;
      heap[priority === null ? 'remove' : 'put'](id);
      expect(priorities[heap.first()] ?? Infinity).toBe(Math.min(...priorities));
    }
    expect(heap.size).toBe(priorities.filter(Number.isFinite).length);
  });
});

test('the entry heap gives up what its filter kept, in order', () => {
  check(many(fc.nat(50)), (keys) => {
    const heap = new EntryHeap();
    keys.forEach((_, id) => heap.push(Float64Array.from(keys), id));
    heap.filter((index) => heap.ids[index] % 3 !== 0);
    const popped = [];
    for (; heap.size > 0; heap.pop()) popped.push(keys[heap.ids[0]]);
    expect(popped).toEqual(ascending(keys.filter((_, id) => id % 3 !== 0)));
  });
});

test('ids are sorted and merged, and repeats are noticed', () => {
  const sorter = new IdSorter(5000);
  check(many(fc.nat(4999)), (numbers) => {
    const distinct = [...new Set(numbers)];
    expect(sorter.sort(Int32Array.from(numbers), numbers.length)).toBe(distinct.length === numbers.length);
    const half = distinct.length >> 1;
    const [ids, extra] = [Int32Array.from(distinct), Int32Array.from(distinct.slice(half))];
    sorter.sort(ids, half);
    sorter.sort(extra, extra.length);
    mergeInto(ids, half, extra, extra.length);
    expect([...ids]).toEqual(ascending(distinct));
  });
});

test('the pair set agrees with a Set', () => {
  check(many(fc.tuple(fc.nat(20), fc.nat(20))), (pairs) => {
    const [set, known] = [new PairSet(), new Set()];
    for (const pair of pairs) expect(set.add(...pair)).toBe(known.size < known.add(pair.join()).size);
  });
});

test('the bytes of a view are its own part of the buffer, and are not copied', () => {
  const all = Uint8Array.from({ length: 16 }, (_, index) => index);
  bytesOf(new Int16Array(all.buffer, 4, 2)).fill(0);
  expect([...bytesOf(all.buffer).subarray(3, 9)]).toEqual([3, 0, 0, 0, 0, 8]);
});

test.each([1, 255, 256, 259])('a difference in any one of %i bytes is found', (length) => {
  const first = Uint8Array.from({ length }, (_, index) => index);
  // This view does not start at a multiple of 4.
  const second = Uint8Array.of(9, ...first).subarray(1);
  expect(areSameBytes(first, second)).toBe(true);
  expect(areSameBytes(first, second.subarray(0, -1))).toBe(false);
  expect(first.filter((byte, at) => areSameBytes(first.with(at, byte ^ 1), second))).toHaveLength(0);
});
