import { checkAtomic } from './checks/atomic.js';
import { checkComponents } from './checks/components.js';
import { checkCouplings } from './checks/couplings.js';
import { checkDeclarations } from './checks/declarations.js';
import { Findings, type Problem } from './checks/findings.js';
import { checkFlags } from './checks/flags.js';
import { checkSummary } from './checks/summary.js';
import type { Diagram } from './document.js';
import type { Diagrams } from './interfaces.js';

/** The problems of one diagram, which is at `path`. `diagrams` has those that it uses, at any depth. */
export function checkDiagram(diagram: Diagram, path: string, diagrams: Diagrams): Problem[] {
  return analyse(diagram, path, diagrams).problems;
}

export function analyse(diagram: Diagram, path: string, saved: Diagrams): Findings {
  const findings = new Findings();
  if (diagram.kind === 'atomic') {
    checkAtomic(diagram, findings);
    return findings;
  }
  const diagrams = saved.get(path) === diagram ? saved : new Map(saved).set(path, diagram);
  const declarations = checkDeclarations(diagram, 'settings', findings);
  findings.names(diagram.params, 'parameters');
  const parts = checkComponents(diagram, [path, diagrams], declarations.params, findings);
  checkCouplings(diagram.couplings, declarations, parts, findings);
  checkFlags(diagram, parts, findings);
  checkSummary(diagram, path, diagrams, findings);
  return findings;
}
