import { show } from '../../../core/errors.js';
import { isComponentName } from '../../../core/modelling/composition/rules.js';
import { hint } from '../../../core/names.js';
import { addIfNew } from '../../sets.js';
import type { Component, CoupledDiagram } from '../document.js';
import { interfaceOf, isGeneric, type Diagrams, type Interface } from '../interfaces.js';
import type { Bindings, Scope } from '../language/scope.js';
import { relativeFile, resolveFile } from '../paths.js';
import type { Findings } from './findings.js';
import { createMeasurer, MOST_LEVELS, type Extent } from './nesting.js';

const MOST_COMPONENTS = 16_000_000;

/** A component, with what the later checks need to know about it. */
export interface CheckedComponent {
  readonly component: Component;
  /** It is undefined if the component's diagram is missing. */
  readonly modelInterface: Interface | undefined;
  readonly extent: Extent;
}

/** Checks the names, models and parameters of the components, and their nesting. Returns the components by id. */
export function checkComponents(
  { components }: CoupledDiagram,
  [path, diagrams]: readonly [string, Diagrams],
  params: Bindings,
  findings: Findings,
): Map<string, CheckedComponent> {
  findings.names(components, 'components');
  const measure = createMeasurer(path, diagrams);
  const interfaces = new Map<string, Interface | undefined>();
  const parts = new Map<string, CheckedComponent>();
  let total = 0;
  for (const component of components) {
    const { id, name, model } = component;
    if (name !== '' && !isComponentName(name)) {
      findings.error([component, 'name'], 'name', "a component's name has no dot, since dots join names into paths");
    }
    const key = JSON.stringify(model);
    if (!interfaces.has(key)) interfaces.set(key, interfaceOf(model, path, diagrams));
    const modelInterface = interfaces.get(key);
    const extent = measure(model);
    parts.set(id, { component, modelInterface, extent });
    checkModel(component, findings);
    if (modelInterface !== undefined) {
      checkArguments(component, modelInterface, params, findings);
    } else if (model.kind === 'diagram') {
      const failure = diagrams.get(resolveFile(path, model.file));
      const reason = failure instanceof Error ? failure.message : `there is no diagram ${show(model.file)}`;
      findings.error([component, 'model', 'file'], 'missing-diagram', reason);
    }
    if (extent.cycle !== undefined) {
      const chain = [path, ...extent.cycle].map((each) => relativeFile(path, each)).join(' → ');
      findings.error([component, 'model', 'file'], 'contains-itself', `the diagram contains itself: ${chain}`);
    } else if (extent.levels >= MOST_LEVELS) {
      findings.error([component], 'limit', `diagrams are nested more than ${MOST_LEVELS} deep, which is the limit`);
    } else if (total <= MOST_COMPONENTS && (total += extent.components) > MOST_COMPONENTS) {
      findings.error([component], 'limit', `there are more than ${MOST_COMPONENTS} components, which is the limit`);
    }
  }
  return parts;
}

/** Checks the types that are written in a component's reference to its model. */
function checkModel(component: Component, findings: Findings): void {
  const { model } = component;
  if (model.kind === 'diagram') return;
  if (model.kind === 'library') {
    if (model.type === undefined) return;
    if (isGeneric(model.name)) findings.type([component, 'model', 'type'], model.type);
    else findings.error([component, 'model', 'type'], 'type', `a ${model.name} takes no type`);
    return;
  }
  const lists = { params: model.kind === 'code' ? model.params : [], inputs: model.inputs, outputs: model.outputs };
  for (const [side, list] of Object.entries(lists)) {
    list.forEach(({ type }, index) => findings.type([component, 'model', side, index, 'type'], type));
  }
}

/** Checks the values that a component is given for its parameters. */
function checkArguments(component: Component, modelInterface: Interface, members: Bindings, findings: Findings): void {
  const seen = new Set<string>();
  component.params.forEach(({ name, value }, index) => {
    if (!modelInterface.params.has(name)) {
      const reason = `${show(component.name)} has no parameter ${show(name)}. ${hint(name, modelInterface.params.keys())}`;
      return findings.error([component, 'params', index, 'name'], 'unknown-name', reason);
    }
    if (!addIfNew(seen, name)) {
      return findings.error([component, 'params', index, 'name'], 'name', `${show(name)} is given twice`);
    }
    const scope: Scope =
      modelInterface.duration?.param === name
        ? { members, given: modelInterface.duration.given, effects: 'draws' }
        : { members };
    findings.expression([component, 'params', index, 'value'], value, scope, modelInterface.params.get(name));
  });
}
