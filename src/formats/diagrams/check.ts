// Checks a diagram without running any code. The checks in `checks/` cover its names, types, couplings and phases, and
// `language/` checks each expression and statement in it. Checking a text also translates it, so the result holds the
// code from which `code/` later assembles a model.
//
// A mistake never stops the checks: it is recorded with its element and field, and whatever depends on it is passed
// over. Code is generated only from diagrams without errors.
import { checkAtomic } from './checks/atomic.js';
import { checkComponents } from './checks/components.js';
import { checkCouplings } from './checks/couplings.js';
import { checkDeclarations } from './checks/declarations.js';
import { Findings, type Problem } from './checks/findings.js';
import { checkFlags } from './checks/flags.js';
import { checkSummary } from './checks/summary.js';
import type { Diagram } from './document.js';
import type { Diagrams } from './interfaces.js';

/** Returns the problems of the diagram at `path`. `diagrams` must have the diagrams that it uses, at any depth. */
export function checkDiagram(diagram: Diagram, path: string, diagrams: Diagrams): Problem[] {
  return analyse(diagram, path, diagrams).problems;
}

/**
 * Like `checkDiagram`, but also returns the translated texts. `diagram` takes the place of any saved version at its
 * path.
 */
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
