import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { atomic, coupled, field, port, Simulation, tracer } from 'warpdevs';
import { checkpointFolder, traceFile } from 'warpdevs/files';
import works, { params } from '../fixtures/works.js';
import { folderWith, recorder, scripted } from '../support/index.js';

const Clock = atomic({ name: 'Clock', state: { n: 0 }, timeAdvance: () => 1, internal: (s) => void s.n++ });

test('functions in uses are found again by name, or missed by name', () => {
  const [half, negate] = [(x) => x / 2, (x) => -x].map((transfer, index) =>
    Object.defineProperty(transfer, 'name', { value: `f${index}` }),
  );
  const build = (uses) =>
    coupled('Root', {}, (root) => {
      const [source, sink] = [root.add('source', scripted([[2, 10]])), root.add('sink', recorder())];
      root.add(
        'boss',
        atomic({
          name: 'Boss',
          timeAdvance: (s) => (s.time < 1 ? 1 : Infinity),
          restructure: (_, changes) => changes.request(),
        }),
      );
      root.onRequest((_, editor) => editor.connect(source.out.out, sink.in.in, half), { uses });
    });
  const first = new Simulation(build([half, negate]));
  first.run({ until: 1 });
  const mended = new Simulation(build([negate, Math.abs, half]), { restore: first.save() });
  mended.run();
  expect(mended.stateOf('sink').log).toEqual([[2, 5]]);
  expect(() => new Simulation(build([negate]), { restore: first.save() })).toThrow(
    'needs the function "f0" in the uses of',
  );
});

test('a run that had stopped goes on under a condition that does not hold yet', () => {
  const folder = folderWith({});
  const timeWith = (least) => {
    const simulation = new Simulation(Clock, { checkpoints: checkpointFolder(folder, { resume: true }) });
    const { time } = simulation.run({ stopWhen: { Clock: ({ n }) => n >= least } });
    simulation.checkpoint();
    return time;
  };
  expect([3, 3, 10].map(timeWith)).toEqual([3, 3, 10]);
});

test('a trace that joins after a restore carries on, and a file that cannot is not written over', () => {
  const path = join(folderWith({}), 'trace.csv');
  const first = new Simulation(Clock, { tracers: [traceFile('csv', path)] });
  first.run({ until: 2 });
  const second = new Simulation(Clock, { restore: first.save() });
  const stop = second.trace(traceFile('csv', path));
  second.run({ until: 3 });
  stop();
  const text = readFileSync(path, 'utf8');
  expect(text.match(/field,n,\d/g)).toEqual([0, 1, 2, 3].map((n) => `field,n,${n}`));
  expect(() => new Simulation(Clock, { restore: second.save(), tracers: [traceFile('csv', path)] })).toThrow(
    'it is there already',
  );
  expect(readFileSync(path, 'utf8')).toBe(text);
});

test('a file tracer that is used again starts afresh', () => {
  const path = join(folderWith({}), 'trace.vcd');
  const [simulation, file] = [new Simulation(Clock), traceFile('vcd', path)];
  const texts = [0, 1].map(() => {
    simulation.trace(file);
    simulation.run({ until: 2 });
    simulation.reset();
    return readFileSync(path, 'utf8');
  });
  expect(texts[1]).toBe(texts[0]);
});

test('other interrupts are refused, and so is a reset that could not read them again', () => {
  const at = (...times) => times.map((time) => ({ time, path: '', input: 'in', value: time }));
  const model = recorder();
  const first = new Simulation(model, { interrupts: at(1, 2, 9).values() });
  first.run({ until: 5 });
  expect(() => first.reset()).toThrow('cannot read the interrupts again');
  expect(() => new Simulation(model, { restore: first.save(), interrupts: at(6, 7, 8) })).toThrow(
    'do not begin with the 2',
  );
  expect(new Simulation(model, { restore: first.save(), interrupts: at(1, 2, 6, 7) }).run().messages).toBe(4);
});

test('what an observer saves or spoils does not show in a trace', () => {
  const [whole, broken] = [[], []];
  const start = (lines, restore) =>
    new Simulation(works(params), { restore, tracers: [tracer('jsonl', (line) => lines.push(line))] });
  start(whole).run({ until: 9 });
  const first = start(broken);
  let saved;
  first.observe('line_0_0.delay', { fields: ['queue'] }, ({ time, value }) => {
    value.push('spoilt');
    if (time >= 3) saved ??= [first.save(), broken.length];
  });
  first.run({ until: 9 });
  broken.length = saved[1];
  start(broken, saved[0]).run({ until: 9 });
  expect(broken).toEqual(whole);
});

test('a value that cannot be saved is named', () => {
  const model = atomic({
    name: 'A',
    state: { n: field.value(() => []), cache: field.value(() => new WeakMap()) },
    outputs: { out: port() },
  });
  expect(() => new Simulation(model).save()).toThrow('Cannot save the field "cache" of "A"');
});

test('a definition that is the value of a parameter is compared by its name', () => {
  const build = (kind) =>
    coupled('Root', {}, (root) => {
      root.add('holder', atomic({ name: 'Holder', params: { kinds: [] } }), { kinds: [kind] });
    });
  const restore = new Simulation(build(Clock)).save();
  const warnings = [];
  new Simulation(build(atomic({ name: 'Clock' })), { restore, onWarning: (text) => warnings.push(text) });
  expect(warnings).toEqual([]);
  expect(() => new Simulation(build(atomic({ name: 'Bell' })), { restore })).toThrow('parameters are different');
});
