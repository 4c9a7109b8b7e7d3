// Checks what both atomic and coupled diagrams declare: a name, parameters and ports.
import type { Diagram } from '../document.js';
import type { Binding, Bindings } from '../language/scope.js';
import { member } from '../language/spelling.js';
import { UNKNOWN } from '../language/types.js';
import type { Findings } from './findings.js';

export interface Declarations {
  readonly params: Bindings;
  readonly inputs: Bindings;
  readonly outputs: Bindings;
}

/** `holder` is the name of the object from which the generated code reads the parameters. */
export function checkDeclarations(diagram: Diagram, holder: string, findings: Findings): Declarations {
  if (diagram.name === '') findings.error([undefined, 'name'], 'name', 'the diagram needs a name');
  const bind = (side: keyof Declarations, owner: string): Bindings =>
    new Map(
      diagram[side].map((element): [string, Binding] => [
        element.name,
        { text: member(owner, element.name), type: findings.type([element, 'type'], element.type), needs: owner },
      ]),
    );
  findings.names(diagram.inputs, 'inputs');
  findings.names(diagram.outputs, 'outputs');
  const params = bind('params', holder);
  for (const param of diagram.params) {
    const type = findings.typeOf(param);
    if (type === UNKNOWN) findings.error([param, 'type'], 'type', 'a parameter needs a type other than unknown');
    findings.expression([param, 'default'], param.default, {}, type);
  }
  return { params, inputs: bind('inputs', 'inputs'), outputs: bind('outputs', 'out') };
}
