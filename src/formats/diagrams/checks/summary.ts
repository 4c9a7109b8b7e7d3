import { show } from '../../../core/errors.js';
import { hint } from '../../../core/names.js';
import type { CoupledDiagram, ModelReference } from '../document.js';
import { diagramOf, interfaceOf, type Diagrams } from '../interfaces.js';
import type { Findings } from './findings.js';

interface Target {
  readonly model: ModelReference;
  /** The path of the diagram that has the component. */
  readonly from: string;
}

/**
 * Finds the component that a dotted path leads to, or returns the reason why there is none. It can only look inside
 * diagrams, so a path into a model of another format ends at that model.
 */
export function resolveComponent(
  dotted: string,
  top: CoupledDiagram,
  path: string,
  diagrams: Diagrams,
): Target | string {
  let diagram = top;
  let from = path;
  const names = dotted.split('.');
  for (const [index, name] of names.entries()) {
    const { components } = diagram;
    const model = components.find((component) => component.name === name)?.model;
    const known = (): string[] => components.map((component) => component.name);
    if (model === undefined) return `${show(diagram.name)} has no component ${show(name)}. ${hint(name, known())}`;
    const [innerPath, inner] = diagramOf(model, from, diagrams) ?? [];
    if (inner?.kind === 'coupled') {
      diagram = inner;
      from = innerPath as string;
    } else if (index === names.length - 1 || (inner === undefined && model.kind !== 'library')) return { model, from };
    else return `${show(name)} is atomic, so nothing is inside it`;
  }
  return `${show(dotted)} is coupled, so it has no fields`;
}

/** Checks that each result of the summary names an existing field of an atomic model. */
export function checkSummary(diagram: CoupledDiagram, path: string, diagrams: Diagrams, findings: Findings): void {
  findings.names(diagram.summary, 'results');
  for (const result of diagram.summary) {
    const target = resolveComponent(result.path, diagram, path, diagrams);
    if (typeof target === 'string') {
      findings.error([result, 'path'], 'unknown-name', target);
      continue;
    }
    const fields = interfaceOf(target.model, target.from, diagrams)?.fields;
    if (fields?.includes(result.field) !== false) continue;
    const reason = `${show(result.path)} has no field ${show(result.field)}. ${hint(result.field, fields)}`;
    findings.error([result, 'field'], 'unknown-name', reason);
  }
}
