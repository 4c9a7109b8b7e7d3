// Converts the structure of a `.ma` file to diagrams.
import { show } from '../../../core/errors.js';
import { hint } from '../../../core/names.js';
import type { End as LinkEnd } from '../../cdpp/structure/links.js';
import { componentName, walk, type CoupledGroup, type Outline } from '../../cdpp/structure/outline.js';
import { SourceError } from '../../cdpp/text/source.js';
import { addIfNew } from '../../sets.js';
import { emptyDiagram, type CoupledDiagram, type End, type ModelReference } from '../document.js';
import { ENDING, relativeFile, stemOf } from '../paths.js';
import { recordInterface } from '../recording.js';
import type { MaFile } from './ma-file.js';

/** The files of a conversion, as paths with "/". */
export interface ImportPaths {
  readonly model: string;
  readonly classes?: string;
  /** The path for the diagram of `[top]`. The other diagrams go beside it. */
  readonly diagram: string;
}

/**
 * Returns a diagram for each coupled group, by path and without a layout. Atomic models and cell spaces stay in the
 * `.ma` file, and the diagrams refer to them there.
 */
export function diagramsOfMa(file: MaFile, paths: ImportPaths): Map<string, CoupledDiagram> {
  const groups = Array.from(walk(file.top), ({ outline }) => outline).filter((each) => each.kind === 'coupled');
  const files = new Map<Outline, string>([[file.top, paths.diagram]]);
  const taken = new Set<string>();
  for (const group of groups.slice(1)) {
    let name = group.name.replace(/[^\p{L}\d_-]/gu, '_');
    while (!addIfNew(taken, name)) name += '_';
    files.set(group, `${paths.diagram.slice(0, -ENDING.length)}-${name}${ENDING}`);
  }
  const type = file.hasTuples ? 'unknown' : 'number';
  const near = (path: string): string => relativeFile(paths.diagram, path);
  const modelOf = (outline: Outline, parent: CoupledGroup): ModelReference => {
    if (outline.kind === 'coupled') return { kind: 'diagram', file: near(files.get(outline) as string) };
    const [outputs, inputs] = portsOf(file, outline, parent).map((names) => names.map((name) => ({ name, type })));
    const classes = paths.classes === undefined || outline.kind === 'space' ? {} : { classes: near(paths.classes) };
    return { kind: 'cdpp', file: near(paths.model), name: outline.name, ...classes, inputs, outputs };
  };
  const diagramOf = (group: CoupledGroup): CoupledDiagram => {
    const components = group.components.map((outline, index) => ({
      id: `c${index + 1}`,
      name: componentName(outline.name),
      model: modelOf(outline, group),
      params: [],
    }));
    const byName = new Map(group.components.map(({ name }, index) => [name, components[index]]));
    const endOf = ({ port, model, place }: LinkEnd, side: 'inputs' | 'outputs'): End => {
      if (model === undefined || model === group.name) return { port };
      const component = byName.get(model);
      if (component === undefined) {
        throw new SourceError(place, `[${group.name}] has no component ${show(model)}. ${hint(model, byName.keys())}`);
      }
      const ports = component.model.kind === 'cdpp' ? component.model[side] : [];
      return { component: component.id, port: ports.find(({ name }) => name.toLowerCase() === port)?.name ?? port };
    };
    return {
      ...emptyDiagram('coupled', group === file.top ? stemOf(paths.model) : group.name),
      inputs: group.inputs.map((name, index) => ({ id: `i${index + 1}`, name, type })),
      outputs: group.outputs.map((name, index) => ({ id: `o${index + 1}`, name, type })),
      components,
      couplings: group.links.map(([from, to], index) => ({
        id: `k${index + 1}`,
        from: endOf(from, 'outputs'),
        to: endOf(to, 'inputs'),
      })),
    };
  };
  return new Map(groups.map((group) => [files.get(group) as string, diagramOf(group)]));
}

/** The outputs and the inputs of a component. For a class that is not known, they are inferred from the links. */
function portsOf(file: MaFile, leaf: Exclude<Outline, CoupledGroup>, { links }: CoupledGroup): (readonly string[])[] {
  if (leaf.kind === 'space') return [leaf.outputs, leaf.inputs];
  if (file.isPlaceholder(leaf.definition)) {
    return [0, 1].map((side) => [
      ...new Set(links.flatMap((link) => (link[side].model === leaf.name ? link[side].port : []))),
    ]);
  }
  const { outputs, inputs } = recordInterface(leaf.definition);
  return [outputs, inputs].map((ports) => ports.map(({ name }) => name));
}
