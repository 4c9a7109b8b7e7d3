// Works out the labels, ports and sizes of a diagram's nodes.
import type { AtomicDiagram, CoupledDiagram, Diagram, ModelReference } from '../../../formats/diagrams/document.js';
import { diagramOf, interfaceOf, type Diagrams, type Typed } from '../../../formats/diagrams/interfaces.js';
import { spellType } from '../../../formats/diagrams/language/types.js';
import { stemOf } from '../../../formats/diagrams/paths.js';
import { phaseKind } from '../../../formats/diagrams/phases.js';
import { GRID } from '../geometry.js';
import { labelFor, widthOf } from '../labels.js';
import type { Pin, UnplacedNode } from '../types.js';

export const HEAD_HEIGHT = 40;
const PORT_HEIGHT = 20;

export function unplacedNodesOf(diagram: Diagram, path: string, diagrams: Diagrams): UnplacedNode[] {
  return diagram.kind === 'atomic' ? phasesOf(diagram) : partsOf(diagram, path, diagrams);
}

/** A short name for the model that a component refers to. */
export function describeModel(model: ModelReference): string {
  if (model.kind === 'library') return model.name;
  if (model.kind === 'diagram') return stemOf(model.file);
  const file = model.file.replace(/^.*\//s, '');
  return model.kind === 'code' && model.export !== 'default' ? `${model.export}, ${file}` : file;
}

function widthFor(title: string, detail: string, least: number, margin: number): number {
  return 2 * GRID * Math.ceil(Math.max(least, margin + Math.max(widthOf([title], true), widthOf([detail]))) / 2 / GRID);
}

function phasesOf({ phases }: AtomicDiagram): UnplacedNode[] {
  return phases.map((phase, index) => {
    const look = phaseKind(phase);
    const title = labelFor(phase.name);
    const detail = `ta = ${look === 'passive' ? '∞' : labelFor(phase.timeAdvance)}`;
    const size = { width: widthFor(title, detail, 120, 32), height: 60 };
    return { id: phase.id, look, title, detail, ...size, pins: [], isInitial: index === 0 };
  });
}

function partsOf(diagram: CoupledDiagram, path: string, diagrams: Diagrams): UnplacedNode[] {
  const plain = (id: string, look: UnplacedNode['look'], title: string, detail: string, pins: Pin[]): UnplacedNode => ({
    id,
    look,
    title,
    detail,
    pins,
    width: widthFor(title, detail, 80, 34),
    height: HEAD_HEIGHT,
  });
  const ports = (look: 'input' | 'output'): UnplacedNode[] =>
    diagram[`${look}s`].map(({ id, name, type }) =>
      plain(id, look, labelFor(name), labelFor(type), [
        { name, label: '', type: labelFor(type), isSource: look === 'input', y: HEAD_HEIGHT / 2 },
      ]),
    );
  const components = diagram.components.map(({ id, name, model }): UnplacedNode => {
    const face = interfaceOf(model, path, diagrams);
    const sides = [pinsOf(face?.inputs, false), pinsOf(face?.outputs, true)];
    const title = labelFor(name);
    const detail = labelFor(describeModel(model));
    const least = sides.reduce((sum, pins) => sum + widthOf(pins.map(({ label }) => label)), 40);
    return {
      id,
      title,
      detail,
      pins: sides.flat(),
      width: widthFor(title, detail, Math.max(140, least), 40),
      look: diagramOf(model, path, diagrams)?.[1].kind === 'coupled' ? 'coupled' : 'component',
      height: HEAD_HEIGHT + GRID * 2 + PORT_HEIGHT * Math.max(1, sides[0].length, sides[1].length),
    };
  });
  const names = new Map(diagram.components.map(({ id, name }) => [id, name]));
  const flags = diagram.select.map(({ id, components: ids }) =>
    plain(id, 'flag', 'select', labelFor(ids.map((each) => names.get(each) ?? '?').join(' › '), 48), []),
  );
  return [...ports('input'), ...components, ...ports('output'), ...flags];
}

function pinsOf(ports: Typed | undefined, isSource: boolean): Pin[] {
  return Array.from(ports ?? [], ([name, type], index) => ({
    name,
    label: labelFor(name, 20),
    type: type === undefined ? '?' : labelFor(spellType(type), 80),
    isSource,
    y: HEAD_HEIGHT + PORT_HEIGHT * (index + 1),
  }));
}
