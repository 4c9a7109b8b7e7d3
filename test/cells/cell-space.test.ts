import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { atomic, coupled, Simulation, tracer } from 'warpdevs';
import { cellSpace, readCells } from 'warpdevs/cells';
import { decide, spaceOf } from '../fixtures/cells.js';
import { FULL } from '../support/index.js';
import { space } from './random-spaces.js';

/** Cell-DEVS as plainly as it can be written. */
function simulatePlainly(given, until) {
  const { shape, offsets, wrapped } = given;
  const places = shape.reduce(
    (outer, size) => outer.flatMap((place) => Array.from({ length: size }, (_, at) => [...place, at])),
    [[]],
  );
  const cells = new Map(
    places.map((place) => {
      const first = { a: place.at(-1) % 4, b: 1 };
      return [String(place), { place, emitted: {}, latest: first, pending: [{ time: 0, values: first }], count: 0 }];
    }),
  );
  const near = ({ place }, offset) =>
    cells.get(
      String(
        place.map((at, axis) => (wrapped ? (at + offset[axis] + 9 * shape[axis]) % shape[axis] : at + offset[axis])),
      ),
    );
  const all = [...cells.values()];
  for (let now; (now = Math.min(...all.flatMap(({ pending }) => pending.map(({ time }) => time)))) <= until;) {
    const emitters = all.filter(({ pending }) => pending.some(({ time }) => time === now));
    for (const cell of emitters) {
      for (const { time, values } of cell.pending) if (time === now) Object.assign(cell.emitted, values);
      cell.pending = cell.pending.filter(({ time }) => time > now);
    }
    for (const cell of all.filter((each) =>
      [each, ...offsets.map((offset) => near(each, offset))].some((other) => emitters.includes(other)),
    )) {
      const { delay, ...proposed } = decide(
        given,
        (name, at) => (at < 0 ? cell : near(cell, offsets[at]))?.emitted[name] ?? NaN,
        ++cell.count,
      );
      const known = given.delay === 'inertial' ? cell.latest : cell.emitted;
      const changes = Object.entries(proposed).filter(([name, value]) => value !== undefined && value !== known[name]);
      if (changes.length === 0) continue;
      if (given.delay === 'transport') cell.pending.push({ time: now + delay, values: Object.fromEntries(changes) });
      else
        cell.pending = [
          { time: now + delay, values: (cell.latest = { ...cell.latest, ...Object.fromEntries(changes) }) },
        ];
    }
  }
  return [all.map(({ emitted }) => emitted.a), all.map(({ emitted }) => emitted.b), all.map(({ count }) => count)];
}

test('any space does what the plain definition says', () => {
  fc.assert(
    fc.property(space, (given) => {
      const simulation = new Simulation(spaceOf(given));
      simulation.run({ until: 8 });
      expect(['a', 'b', 'count'].map((name) => [...readCells(simulation, '', name)])).toEqual(
        simulatePlainly(given, 8),
      );
    }),
    { seed: 3, numRuns: FULL ? 3000 : 150, endOnFailure: true },
  );
});

describe('a space', () => {
  const base = { name: 'S', shape: [3, 3], values: { v: 1 }, rule: () => undefined };
  const after = (spec, until = 1) => {
    const simulation = new Simulation(cellSpace({ ...base, ...spec }));
    simulation.run({ until });
    return [...readCells(simulation, '')];
  };
  const summing = ({ v, next }) => ((next.v = v.sum()), 1);

  test('has named neighbourhoods, and zones', () => {
    expect(after({ rule: summing })).toEqual([3, 5, 3, 5, 8, 5, 3, 5, 3]);
    expect(after({ rule: summing, neighbours: 'vonNeumann', radius: 2, wrapped: true })).toEqual(Array(9).fill(12));
    const zones = [
      { from: [2, 1], to: [1, 2], rule: summing },
      { from: [2, 2], rule: base.rule },
    ];
    expect(after({ zones })).toEqual([1, 1, 1, 1, 8, 5, 1, 5, 1]);
  });

  test('emits only a change that is larger than its quantum', () => {
    const halving = { shape: [1], values: { v: 16 }, rule: ({ v, next }) => ((next.v = v.own / 2), 1) };
    expect([after(halving, 6), after({ ...halving, quantum: 2 }, 6)]).toEqual([[0.25], [4]]);
  });

  test.each([
    [{ shape: [5000, 5000] }, 'Cell space "S": the space has 25000000 cells; the limit is 15000000'],
    [{ shape: [3, 0] }, 'the shape must be'],
    [{ wraped: true }, 'Did you mean "wrapped"?'],
    [{ neighbours: [[1]] }, 'an offset must be 2 whole numbers, not [1]'],
    [{ radius: 1e6 }, 'more than 10000 neighbours'],
    [{ zones: [{ from: [3, 0], rule: summing }] }, 'a corner of zone 0 must be a cell of the 3 × 3 space'],
    [{ zones: [{ from: [0, 0], too: [1, 1], rule: summing }] }, 'Did you mean "to"?'],
    [{ rule: (cell) => void cell.v.at(0.5, 0.5) }, 'the offset (0.5,0.5) is not among the neighbours'],
    [
      { shape: [3800, 3800], state: Object.fromEntries([...Array(40).keys()].map((at) => [`f${at}`, 0])) },
      'fields in all',
    ],
    [{ state: { v: 0 } }, 'the name "v" cannot be used'],
    [
      { rule: (cell) => void (cell.next.v = 2) },
      '"cell_0_0" failed in confluent at time 0: the rule set a value, so it must return a delay',
    ],
    [{ rule: (cell) => void (cell.next.w = 2) }, 'there is no value "w"'],
    [{ rule: (cell) => void cell.v.at(2, 0) }, 'the offset (2,0) is not among the neighbours'],
  ])('names a mistake: %#', (spec, message) => expect(() => after(spec)).toThrow(message));

  test('starts from its declared values, and sees no neighbour yet', () => {
    expect(after({ shape: [2], init: ({ v, next }) => void (next.v = 10 * v.own + v.count(NaN)) })).toEqual([12, 12]);
  });

  test('is refused as Classic DEVS, and by a cell trace of more than one plane', () => {
    expect(() => new Simulation(cellSpace(base), { formalism: 'classic' })).toThrow('needs the formalism "parallel"');
    const draw = (models) => {
      const lines = [];
      const simulation = new Simulation(cellSpace({ ...base, shape: [1, 2, 2] }), {
        tracers: [tracer('cell', (line) => lines.push(line), { models })],
      });
      simulation.run();
      simulation.close();
      return lines.slice(1);
    };
    expect(draw(['cell_*_*_1'])).toEqual(['1 1 \n']);
    expect(() => draw(undefined)).toThrow('"cell_0_0_0" and "cell_0_0_1" have the same place');
  });

  test('cannot be in a structure that changes', () => {
    const model = coupled('Root', {}, (root) => [
      root.add('s', cellSpace(base)),
      root.add('c', atomic({ name: 'C', restructure() {} })),
    ]);
    expect(() => new Simulation(model)).toThrow('The cell space "S" cannot be part of a structure that changes');
  });
});
