import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { atomic, coupled, port, registerClass, Simulation } from 'warpdevs';
import { samples } from '../../fixtures/samples.js';
import { pipe, scripted } from '../../support/index.js';

const sink = (receive, inputPort = port()) =>
  atomic({ name: 'Sink', inputs: { in: inputPort }, external: (_s, inputs) => [...inputs.in].forEach(receive) });

function deliver(message, options, { from, to, transfer } = {}) {
  const received = [];
  new Simulation(
    pipe(
      scripted([[1, message]], from),
      sink((copy) => received.push(copy), to),
      transfer,
    ),
    options,
  ).run();
  return received[0];
}

describe.each(['deep', 'msgpack'])('the %s copy', (copy) => {
  test.each(samples().map((sample, index) => [index, sample]))('keeps sample %i whole', (_, sample) => {
    const received = deliver(sample, { copy });
    expect(received).toEqual(sample);
    if (Object(sample) !== sample) return;
    expect(received).not.toBe(sample);
    expect(Object.getPrototypeOf(received)).toBe(Object.getPrototypeOf(sample));
    expect(Reflect.ownKeys(received)).toEqual(Reflect.ownKeys(sample));
  });

  test('keeps shared references and cycles', () => {
    const [cycle, pair] = samples()
      .slice(-2)
      .map((sample) => deliver(sample, { copy }));
    expect(cycle.self).toBe(cycle);
    expect(pair.first).toBe(pair.second);
  });

  test('keeps arbitrary values', () => {
    const all = {
      withBigInt: true,
      withDate: true,
      withMap: true,
      withSet: true,
      withTypedArray: true,
      withSparseArray: true,
      withNullPrototype: true,
    };
    fc.assert(
      fc.property(fc.anything(all), (value) => void expect(deliver([value], { copy })).toEqual([value])),
      { seed: 3, numRuns: 300 },
    );
  });

  test('does not recurse on a long list', () => {
    let list = null;
    for (let index = 0; index < 50_000; index++) list = { next: list };
    let length = 0;
    for (let node = deliver(list, { copy }); node !== null; node = node.next) length++;
    expect(length).toBe(50_000);
  });

  class Secret {
    #value = 1;
    reveal() {
      return this.#value;
    }
  }
  test.each([
    [{ callback: function onDone() {} }, 'the function onDone'],
    [[Symbol('mark')], 'Symbol(mark)'],
    [{ [Symbol()]: [] }, 'an object with a symbol as a key'],
    [new WeakMap(), 'an instance of WeakMap'],
    [{ later: Promise.resolve() }, 'an instance of Promise'],
    [new (class Registry extends Map {})(), 'an instance of Registry'],
    [new Secret(), 'an instance of Secret, because it has #private members'],
  ])('refuses by name what it would lose: %#', (message, reason) => {
    expect(() => deliver(message, { copy })).toThrow(`sending to sink.in.in: cannot copy ${reason}`);
  });
});

test('only msgpack needs a class to be registered', () => {
  class Ticket {
    static #issued = 0;
    id = ++Ticket.#issued;
  }
  expect(deliver(new Ticket())).toBeInstanceOf(Ticket);
  expect(() => deliver(new Ticket(), { copy: 'msgpack' })).toThrow('until you call registerClass(Ticket)');
  registerClass(Ticket);
  expect(deliver(new Ticket(), { copy: 'msgpack' })).toBeInstanceOf(Ticket);
  registerClass(
    class {
      other = 1;
    },
    'Ticket',
  );
  expect(() => deliver(new Ticket(), { copy: 'msgpack' })).toThrow('two classes are registered as "Ticket"');
});

test('one sink that appends to an array does not disturb another', () => {
  const seen = [];
  const model = coupled('Root', {}, (root) => {
    const { out } = root.add('source', scripted([[1, [1, 2]]])).out;
    root.connect(
      out,
      root.add(
        'first',
        sink((array) => array.push(3)),
      ).in.in,
    );
    root.connect(
      out,
      root.add(
        'second',
        sink((array) => seen.push(array)),
      ).in.in,
    );
  });
  new Simulation(model).run();
  expect(seen).toEqual([[1, 2]]);
});

test('a message is copied as it is sent, so a sender may reuse it', () => {
  const Reuser = atomic({
    name: 'Reuser',
    outputs: { out: port() },
    timeAdvance: () => 1,
    output(_s, out) {
      for (const scratch = { n: 0 }; scratch.n < 2; scratch.n++) out.out(scratch);
    },
  });
  const seen = [];
  new Simulation(
    pipe(
      Reuser,
      sink(({ n }) => seen.push(n)),
    ),
  ).run({ until: 1 });
  expect(seen).toEqual([0, 1]);
});

describe('which choice holds', () => {
  const message = { by: [] };
  const signed = (name) => (original) => ({ by: [...original.by, name] });
  const none = port({ copy: 'none' });

  test('none passes the very object', () => {
    expect(deliver(message, { copy: 'none' })).toBe(message);
    expect(deliver(message, {}, { from: none })).toBe(message);
    expect(deliver(message, {}, { to: none })).toBe(message);
  });

  test('a port beats the run, the sender beats the receiver, and a copy beats none', () => {
    const [from, to] = [port({ copy: signed('from') }), port({ copy: signed('to') })];
    expect(deliver(message, { copy: signed('run') }).by).toEqual(['run']);
    expect(deliver(message, { copy: signed('run') }, { to }).by).toEqual(['to']);
    expect(deliver(message, {}, { from, to }).by).toEqual(['from']);
    expect(deliver(message, {}, { from: none, to }).by).toEqual(['to']);
    expect(deliver(message, {}, { from, to, transfer: signed('transfer') }).by).toEqual(['from', 'transfer', 'to']);
  });

  test("a coupled model's port counts too", () => {
    const Shell = coupled('Shell', { outputs: { out: port({ copy: signed('shell') }) } }, (shell) => {
      shell.connect(shell.add('source', scripted([[1, message]])).out.out, shell.out.out);
    });
    const seen = [];
    new Simulation(
      pipe(
        Shell,
        sink(({ by }) => seen.push(by)),
      ),
    ).run();
    expect(seen).toEqual([['shell']]);
  });

  test('a copy function that returns nothing is named', () => {
    expect(() => deliver(message, { copy: () => undefined })).toThrow('the copy function returned nothing');
  });
});
