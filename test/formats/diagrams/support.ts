import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Simulation } from 'warpdevs';
import { checkDiagram } from '../../../dist/src/formats/diagrams/check.js';
import { instantiate } from '../../../dist/src/formats/diagrams/code/instantiate.js';
import { Project } from '../../../dist/src/formats/diagrams/code/project.js';
import { readDiagram } from '../../../dist/src/formats/diagrams/read.js';
import { ROOT } from '../../support/index.js';

export const example = (name) => join(ROOT, 'docs/examples', `${name}.ddml.json`);
export const exampleText = (name) => readFileSync(example(name), 'utf8');
export const VERSION_1 = join(ROOT, 'test/data/diagrams-1');

/** Elements without an id get the name of their list and their index, such as `phases0`. */
export function diagram(kind, parts) {
  const withIds = Object.entries(parts).map(([key, value]) => [
    key,
    Array.isArray(value) ? value.map((element, index) => ({ id: `${key}${index}`, ...element })) : value,
  ]);
  return readDiagram(JSON.stringify({ ddml: 1, kind, name: 'Model', ...Object.fromEntries(withIds) }), 'test');
}

export const ports = (types) => Object.entries(types).map(([name, type]) => ({ name, type }));
export const phases = (times) => Object.entries(times).map(([name, timeAdvance]) => ({ id: name, name, timeAdvance }));
export const variables = (...list) => list.map(([name, type, initial]) => ({ name, type, initial }));
export const arrow = (kind, from, to, more = {}) => ({ kind, from, to, ...more });

/** `model` is a file's stem, the name of a library model, or a whole reference. */
export function part(name, model, params = {}) {
  const named = /^[A-Z]/.test(model)
    ? { kind: 'library', name: model }
    : { kind: 'diagram', file: `${model}.ddml.json` };
  const given = Object.entries(params).map(([name, value]) => ({ name, value }));
  return { id: name, name, model: typeof model === 'string' ? named : model, params: given };
}

export const script = (name, type, events) => part(name, { kind: 'library', name: 'Script', type }, { events });

/** Each end is `component.port`, or an own port. */
export function link(from, to, transfer) {
  const end = (text) =>
    text.includes('.') ? { component: text.split('.')[0], port: text.split('.')[1] } : { port: text };
  return { from: end(from), to: end(to), transfer };
}

const byPath = (diagrams) => new Map(Object.entries(diagrams).map(([stem, each]) => [`${stem}.ddml.json`, each]));

export const filesOf = (diagrams) =>
  Object.fromEntries(Array.from(byPath(diagrams), ([path, each]) => [path, JSON.stringify(each, undefined, 1)]));
export const problemsOf = (top, others = {}) => checkDiagram(top, 'top.ddml.json', byPath(others));

export function simulate(top, others = {}, options = {}) {
  const { default: model, params } = instantiate(
    new Project(byPath({ top, ...others })),
    'top.ddml.json',
    () => undefined,
  );
  return new Simulation(typeof model === 'function' ? model(params) : model, options);
}

/** A model that does `action` once, at time 1. */
export function acting(action, ...declared) {
  return diagram('atomic', {
    variables: variables(...declared),
    phases: phases({ before: '1', after: 'Infinity' }),
    transitions: [arrow('internal', 'before', 'after', { action })],
  });
}

export function stateAfter(model) {
  const simulation = simulate(model);
  simulation.run();
  return simulation.stateOf('');
}
