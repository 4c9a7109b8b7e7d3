// What the page works out without drawing, and so can be tried without a browser.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readDiagram } from '../../dist/src/formats/diagrams/read.js';
import { clip, pasted } from '../../src/workbench/editor/diagram/clipboard.js';
import { removed } from '../../src/workbench/editor/diagram/edits.js';
import { History } from '../../src/workbench/editor/history.js';
import { Series } from '../../src/workbench/connection/series.js';
import { exampleText } from '../formats/diagrams/support.js';

const network = readDiagram(exampleText('network'), 'network');
const idsOf = (...names) => new Set(network.components.filter(({ name }) => names.includes(name)).map(({ id }) => id));

function linksIn({ components, couplings }) {
  const nameOf = ({ component }) => components.find(({ id }) => id === component).name;
  return couplings.map(({ from, to }) => `${nameOf(from)} > ${nameOf(to)}`);
}

test('a removed component takes its couplings and its place along', () => {
  const rest = removed(network, idsOf('cut'));
  expect(linksIn(network)).toContain('cut > polish');
  expect(linksIn(rest)).toEqual(linksIn(network).filter((link) => !link.includes('cut')));
  expect(Object.keys(rest.layout)).toEqual(Object.keys(network.layout).filter((id) => !idsOf('cut').has(id)));
});

test('pasted components get new names, keep the couplings between them, and find their files from another folder', () => {
  const clipping = clip(network, 'network.ddml.json', idsOf('cut', 'polish'));
  const [result] = pasted(network, 'copies/network.ddml.json', clipping, { x: 0, y: 100 });
  expect(linksIn(result)).toEqual([...linksIn(network), 'cut2 > polish2']);
  expect(result.components.at(-1).model.file).toBe('../stage.ddml.json');
});

test('one gesture is one step of the history, and an edit ends what could be redone', () => {
  const history = new History('a');
  const after = (action) => (action(), history.now.value);
  for (const value of ['b', 'c']) history.edit(value, 'drag');
  history.edit('d');
  const [undo, redo] = [() => history.undo(), () => history.redo()];
  expect([undo, undo, undo, redo, () => history.edit('e'), redo, undo].map(after).join('')).toBe('caaceec');
});

test('a series finds the extremes of any range, as a scan of its finite values does', () => {
  const values = fc.sample(fc.oneof(fc.integer(), fc.constantFrom(NaN, Infinity)), { seed: 1, numRuns: 10_000 });
  const series = new Series();
  values.forEach((value, time) => series.add(time, 0, value));
  const property = fc.property(fc.nat(values.length), fc.nat(values.length), (from, to) => {
    const finite = values.slice(from, to).filter(Number.isFinite);
    expect(series.extremes(from, to)).toEqual([Math.min(...finite), Math.max(...finite)]);
  });
  fc.assert(property, { seed: 1 });
});
