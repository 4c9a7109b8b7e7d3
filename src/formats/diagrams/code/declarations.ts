// Writes the code for what both atomic and coupled diagrams declare.
import type { Findings } from '../checks/findings.js';
import type { Diagram } from '../document.js';
import { keyInType, objectOf, quoted } from '../language/spelling.js';
import { isPrimitive } from '../language/types.js';
import type { Module } from './module.js';

/** Adds the exports `description` and `until`, if the diagram has them. */
export function addHeading({ description, until }: Diagram, module: Module): void {
  module.add(
    description !== undefined && `${module.exported('description')}const description = ${quoted(description)};`,
    until !== undefined && `${module.exported('until')}const until = ${until};`,
  );
}

/**
 * Returns the code of the default parameters, and a type annotation for them, which is empty if TypeScript can infer
 * it.
 */
export function paramsSource({ params }: Diagram, findings: Findings, module: Module): [string, string] {
  const values = objectOf(params.map((param) => [param.name, module.text(findings.codeAt(param, 'default'))]));
  if (params.every((param) => isPrimitive(findings.typeOf(param)))) return [values, ''];
  const types = params.map((param) => `${keyInType(param.name)}: ${module.type(findings.typeOf(param))}`);
  return [values, module.typed(`: { ${types.join('; ')} }`)];
}

/** Returns the code of the inputs and of the outputs. A side without ports is left out. */
export function portsSource(diagram: Diagram, findings: Findings, module: Module): [side: string, ports: string][] {
  return (['inputs', 'outputs'] as const)
    .filter((side) => diagram[side].length > 0)
    .map((side) => [side, objectOf(diagram[side].map((port) => [port.name, module.port(findings.typeOf(port))]))]);
}
