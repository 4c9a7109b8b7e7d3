// The code for what both kinds of diagram declare.
import type { Findings } from '../checks/findings.js';
import type { Diagram } from '../document.js';
import { keyInType, objectOf, quoted } from '../language/spelling.js';
import { isPrimitive } from '../language/types.js';
import type { Module } from './module.js';

export function addHeading({ description, until }: Diagram, module: Module): void {
  module.add(
    description !== undefined && `${module.exported('description')}const description = ${quoted(description)};`,
    until !== undefined && `${module.exported('until')}const until = ${until};`,
  );
}

/** The defaults, and their type if TypeScript would not infer it. */
export function paramsSource({ params }: Diagram, findings: Findings, module: Module): [string, string] {
  const values = objectOf(params.map((param) => [param.name, module.text(findings.codeAt(param, 'default'))]));
  if (params.every((param) => isPrimitive(findings.typeOf(param)))) return [values, ''];
  const types = params.map((param) => `${keyInType(param.name)}: ${module.type(findings.typeOf(param))}`);
  return [values, module.typed(`: { ${types.join('; ')} }`)];
}

/** For the sides that have ports. */
export function portsSource(diagram: Diagram, findings: Findings, module: Module): [side: string, ports: string][] {
  return (['inputs', 'outputs'] as const)
    .filter((side) => diagram[side].length > 0)
    .map((side) => [side, objectOf(diagram[side].map((port) => [port.name, module.port(findings.typeOf(port))]))]);
}
