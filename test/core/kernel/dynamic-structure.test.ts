import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { atomic, coupled, field, KEEP_SCHEDULE, port, Simulation } from 'warpdevs';
import { VirtualCluster } from 'warpdevs/parallel';
import build from '../../fixtures/random-network.js';
import { outcomeOf, resultOf, SCHEDULERS, thrownBy } from '../../support/index.js';
import { unrulyNetwork } from '../../support/networks.js';

/** Makes the request `step` at each of the times. */
const boss = (times) =>
  atomic({
    name: 'Boss',
    state: { step: 0 },
    timeAdvance: (s) => (times[s.step] ?? Infinity) - s.time,
    internal: (s) => void s.step++,
    restructure: (s, changes) => changes.request(s.step - 1),
  });

const Node = atomic({
  name: 'Node',
  params: { id: 0, period: 1 },
  inputs: { in: port.number() },
  outputs: { out: port.number() },
  state: { heard: field.value(() => []), fired: field.value(() => []), rng: field.random() },
  timeAdvance: (s) => s.period,
  output: (s, out) => out.out(s.id),
  internal: (s) => void s.fired.push(s.time),
  external: (s, inputs) => (s.heard.push([s.time, ...inputs.in]), KEEP_SCHEDULE),
});

/** `edits` are `[time, function]`. */
const managed = (edits, fill = () => {}, ports = {}) =>
  coupled('Root', ports, (root) => {
    root.add('boss', boss(edits.map(([time]) => time)));
    const parts = fill(root);
    root.onRequest((step, editor) => edits[step][1](editor, parts), { uses: [Node] });
  });

describe.each(['parallel', 'classic'])('in %s DEVS', (formalism) => {
  test.each(SCHEDULERS)('a removed model never fires, and an added one counts from then, under %s', (scheduler) => {
    const swap = (editor) => [editor.remove('old'), editor.add('new', Node, { period: 2 })];
    const events = [];
    const simulation = new Simulation(
      managed([[3, swap]], (root) => root.add('old', Node, { period: 5 })),
      {
        formalism,
        scheduler,
        tracers: [{ models: ['old', 'new'], event: ({ time, path, kind }) => events.push(`${time} ${path} ${kind}`) }],
      },
    );
    simulation.run({ until: 6 });
    expect(events).toEqual(['0 old initial', '3 old removed', '3 new added', '5 new internal']);
    expect(simulation.structureOf().components).toEqual(['boss', 'new']);
    expect(() => simulation.stateOf('old')).toThrow('no component "old"');
  });

  test('random networks run alike as a structure that could change', () => {
    const Idle = atomic({ name: 'Idle', restructure() {} });
    fc.assert(
      fc.property(unrulyNetwork, (description) => {
        const inner = build(description);
        const [fixed, dynamic] = [atomic({ name: 'Idle' }), Idle].map((last) => {
          const model = coupled('Root', {}, (root) => [root.add('inner', inner), root.add('last', last)]);
          return outcomeOf(() => new Simulation(model, { formalism, zeroTimeLimit: 150 }).run({ until: 12 }));
        });
        expect(dynamic).toEqual(fixed);
      }),
      { seed: 6, numRuns: 60, endOnFailure: true },
    );
  });
});

test('in Classic DEVS, an imminent model that is removed before its turn does not fire', () => {
  const model = managed([[1, (editor) => editor.remove('a')]], (root) => [root.add('a', Node), root.add('b', Node)]);
  expect(new Simulation(model, { formalism: 'classic' }).run({ until: 1 }).transitions.internal).toBe(2);
});

test('random changes give the bags of a plain graph, also through checkpoints', () => {
  const double = (number) => 2 * number;
  const Pair = coupled('Pair', { inputs: { in: port.number() }, outputs: { out: port.number() } }, (pair) => {
    for (const node of [pair.add('a', Node, { id: -1 }), pair.add('b', Node, { id: -2 })]) {
      pair.connect(pair.in.in, node.in.in);
      pair.connect(node.out.out, pair.out.out);
    }
  });
  const change = fc.record({ one: fc.nat(90), other: fc.nat(5), sort: fc.nat(9) });
  fc.assert(
    fc.property(
      fc.array(fc.array(change, { maxLength: 120, size: 'max' }), { minLength: 6, maxLength: 6 }),
      fc.nat(6),
      (rounds, restoreAt) => {
        // A name comes or goes, or its coupling to one of a few others does.
        const apply = ({ one, other, sort }, { has, add, remove, toggle }) => {
          const [from, to] = [`n${one}`, `n${other}`];
          if (!has(from)) add(from, one, sort > 7);
          else if (sort === 0) remove(from);
          else if (has(to) && from !== to) toggle(...(sort % 2 === 0 ? [from, to] : [to, from]), sort > 7);
        };
        const model = coupled('Root', {}, (root) => {
          root.add('boss', boss(rounds.map((_, round) => round)));
          const handle = (round, editor) => {
            const toggle = (from, to, doubles) => {
              const ends = [editor.source(from, 'out'), editor.target(to, 'in')];
              try {
                editor.disconnect(...ends);
              } catch {
                editor.connect(...ends, doubles ? double : undefined);
              }
            };
            const add = (name, id, isPair) => (isPair ? editor.add(name, Pair) : editor.add(name, Node, { id }));
            for (const each of rounds[round])
              apply(each, { has: (name) => editor.has(name), remove: (name) => editor.remove(name), add, toggle });
          };
          root.onRequest(handle, { uses: [Node, Pair, double] });
        });

        const graph = new Map();
        for (let time = 0; time <= 7; time++) {
          for (const [name, { heard }] of graph) {
            const bag = [...graph.values()].flatMap(({ ids, links }) =>
              links.has(name) ? ids.map((id) => id * links.get(name)) : [],
            );
            if (bag.length > 0) heard.push([time, ...bag]);
          }
          for (const each of rounds[time] ?? []) {
            apply(each, {
              has: (name) => graph.has(name),
              add: (name, id, isPair) =>
                graph.set(name, { ids: isPair ? [-1, -2] : [id], links: new Map(), heard: [] }),
              remove: (name) => [graph.delete(name), graph.forEach(({ links }) => links.delete(name))],
              toggle: (from, to, doubles) =>
                graph.get(from).links.delete(to) || graph.get(from).links.set(to, doubles ? 2 : 1),
            });
          }
        }

        const unbroken = new Simulation(model);
        const first = new Simulation(model);
        first.run({ until: restoreAt });
        const resumed = new Simulation(model, { restore: first.save() });
        expect(resultOf(resumed.run({ until: 7 }))).toEqual(resultOf(unbroken.run({ until: 7 })));
        expect(resumed.structureOf().components).toEqual(['boss', ...graph.keys()]);
        for (const [name, { ids, heard }] of graph)
          expect(unbroken.stateOf(ids.length === 2 ? `${name}.b` : name).heard).toEqual(heard);
      },
    ),
    { seed: 7, numRuns: 40, endOnFailure: true },
  );
});

test('a coupled model adds a port, and passes a request on to its parent, which couples it', () => {
  const Room = coupled('Room', {}, (room) => {
    room.add('boss', boss([1, 3]));
    const speaker = room.add('speaker', Node, { id: 7 });
    room.onRequest((step, editor) => {
      if (step === 1) return editor.removeOutput('voice');
      editor.connect(speaker.out.out, editor.addOutput('voice', port.number()));
      editor.request(`${editor.path} at ${editor.time}`);
    });
  });
  const requests = [];
  const model = coupled('House', {}, (house) => {
    house.add('room', Room);
    const listener = house.add('listener', Node);
    house.onRequest((request, editor, from) => {
      requests.push(request);
      editor.connect(editor.source(from, 'voice'), listener.in.in);
    });
  });
  const first = new Simulation(model);
  first.run({ until: 1.5 });
  const simulation = new Simulation(model, { restore: first.save() });
  const voices = [];
  simulation.observe('room', { outputs: ['voice'] }, ({ time }) => voices.push(time));
  simulation.run({ until: 5 });
  expect([requests, voices, simulation.stateOf('listener').heard]).toEqual([
    ['room at 1'],
    [2, 3],
    [
      [2, 7],
      [3, 7],
    ],
  ]);
  expect(simulation.structureOf().couplings).toEqual([]);
});

test('an atomic model adds and removes ports by resizing an array', () => {
  const Hub = atomic({
    name: 'Hub',
    params: { links: 0 },
    inputs: { back: port.array(port.number(), 'links') },
    outputs: { link: port.array(port.number(), 'links') },
    state: { sum: 0 },
    timeAdvance: () => 1,
    output: (s, out) => out.link.forEach((send, index) => send(index)),
    external: (s, inputs) => inputs.back.forEach((bag, index) => (s.sum += index * bag.length)),
    restructure(s, changes) {
      if (s.time <= 20) changes.request(s.links);
      changes.resize('links', s.time <= 20 ? s.links + 1 : 2);
    },
  });
  const model = coupled('Star', {}, (star) => {
    const hub = star.add('hub', Hub);
    star.onRequest((index, editor) => {
      const spoke = editor.add(`spoke${index}`, Node);
      editor.connect(editor.component('hub', Hub).out.link[index], spoke.in.in);
      editor.connect(spoke.out.out, editor.target(hub.name, `back[${index}]`));
    });
  });
  const simulation = new Simulation(model);
  simulation.run({ until: 25 });
  expect(simulation.stateOf('spoke19').heard).toEqual([[21, 19]]);
  expect(simulation.stateOf('spoke1').heard).toHaveLength(23);
  // Spoke i answers at the times i + 2 to 21, and spoke 1 four times more.
  expect(simulation.stateOf('hub').sum).toBe(
    Array.from({ length: 20 }, (_, i) => i * (20 - i)).reduce((a, b) => a + b) + 4,
  );
  expect(simulation.structureOf('hub').outputs).toEqual(['link[0]', 'link[1]']);
});

test('the places of removed models are reused, with fresh states and fresh random numbers', () => {
  const streams = new Set();
  let room = 0;
  const times = Array.from({ length: 500 }, (_, step) => 1.5 * step);
  const replace = (editor) => [editor.has('x') && editor.remove('x'), editor.add('x', Node)];
  const scheduler = {
    start(next) {
      room = next.length;
      const due = () => [...next.keys()].filter((model) => next[model] === Math.min(...next) && next[model] < Infinity);
      return { update() {}, peek: () => due()[0] ?? -1, take: (list) => (list.set(due()), due().length) };
    },
  };
  const simulation = new Simulation(managed(times.map((time) => [time, replace])), { scheduler });
  for (const until of times.slice(0, 200)) {
    simulation.run({ until });
    expect(simulation.stateOf('x').fired).toEqual([]);
    streams.add(simulation.stateOf('x').rng.join());
  }
  expect([streams.size, room]).toEqual([200, 64]);
});

test('an observer with a star sees coupled models that come later, and each new model has its own numbers', () => {
  const Box = coupled('Box', { outputs: { out: port.number() } }, (box) =>
    box.connect(box.add('node', Node).out.out, box.out.out),
  );
  const streams = new Set();
  const again = (editor) => [editor.has('box') && editor.remove('box'), editor.add('box', Box)];
  const simulation = new Simulation(managed([1, 1, 1].map((time) => [time, again])));
  const seen = [];
  simulation.observe('b*', { outputs: ['out'] }, ({ time, path }) => seen.push([time, path]));
  for (let step = 0; step < 3; step++) streams.add(simulation.step() && simulation.stateOf('box.node').rng.join());
  simulation.run({ until: 2 });
  expect([seen, streams.size]).toEqual([[[2, 'box']], 3]);
});

test('a reset brings back the first structure, and other options keep the present one', () => {
  const simulation = new Simulation(managed([[1, (editor) => editor.add('late', Node)]]));
  const expected = resultOf(simulation.run({ until: 4 }));
  simulation.reset();
  expect(simulation.structureOf().components).toEqual(['boss']);
  simulation.run({ until: 2 });
  simulation.configure({ scheduler: 'heap' });
  simulation.inject('late', 'in', 1, 9);
  expect(resultOf(simulation.run({ until: 4 }))).toEqual(expected);
});

describe('mistakes', () => {
  const two = (root) => [root.add('a', Node), root.add('b', Node)];

  test.each([
    [(editor) => editor.add('a', Node), 'two components are named "a"'],
    [(editor) => editor.add('c', Node, { di: 1 }), 'no parameter "di"'],
    [(editor) => editor.remove('bos'), 'Did you mean "boss"?'],
    [(editor, [a]) => editor.connect(a.out.out, a.in.in), 'a.out.out to a.in.in: a model cannot be coupled to itself'],
    [(editor, [a, b]) => editor.connect(a.in.in, b.in.in), "a coupling starts at a component's output"],
    [
      (editor, [a, b]) => [0, 1].map(() => editor.connect(a.out.out, b.in.in)),
      'a.out.out is connected to b.in.in twice',
    ],
    [(editor, [a, b]) => editor.disconnect(a.out.out, b.in.in), 'is not connected'],
    [
      (editor, [a]) => editor.connect(a.out.out, [editor.add('c', Node).in.in, editor.remove('c')][0]),
      'has been removed',
    ],
    [(editor) => editor.request('up'), 'no model round it has onRequest()'],
  ])('in onRequest are named with the place: %#', (edit, message) => {
    expect(thrownBy(() => new Simulation(managed([[2, edit]], two)).run({ until: 3 }))).toMatchObject({
      message: expect.stringMatching(/^Model "Root" failed in onRequest at time 2: /),
      cause: { message: expect.stringContaining(message) },
    });
  });

  test('a request that nobody takes is named', () => {
    expect(() => new Simulation(boss([1])).run()).toThrow(
      'Model "Boss" failed in restructure at time 1: it made a request',
    );
  });

  test('a checkpoint names a definition that it could not find again', () => {
    const simulation = new Simulation(managed([[1, (editor) => editor.add('x', atomic({ name: 'Stranger' }))]]));
    simulation.run();
    expect(() => simulation.save()).toThrow(/Cannot save "x": .* "Stranger"\. List it in the uses/);
  });

  test('workers and the rollback check refuse it up front', () => {
    expect(() => new VirtualCluster(managed([]))).toThrow('can change its structure, which needs one core');
    expect(() => new Simulation(managed([]), { checkRollback: true })).toThrow('a structure that changes');
  });
});
