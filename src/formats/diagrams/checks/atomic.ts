// Checks the names, types, expressions and statements of an atomic diagram.
import { show } from '../../../core/errors.js';
import { hint } from '../../../core/names.js';
import { isGiven, type AtomicDiagram, type Transition } from '../document.js';
import { given, type Binding, type Bindings, type Scope } from '../language/scope.js';
import { member } from '../language/spelling.js';
import { BOOLEAN, NUMBER, RANDOM, STRING } from '../language/types.js';
import { checkDeclarations, type Declarations } from './declarations.js';
import type { Findings } from './findings.js';
import { checkFlow } from './flow.js';

const MOST_PHASES = 256;

export function checkAtomic(diagram: AtomicDiagram, findings: Findings): void {
  const { params, variables, phases, transitions } = diagram;
  const declarations = checkDeclarations(diagram, 's', findings);
  findings.names([...params, ...variables], 'variables or parameters');
  findings.names(phases, 'phases');
  for (const element of [...params, ...variables].filter(({ name }) => name === 'phase')) {
    findings.error([element, 'name'], 'name', 'the name "phase" is taken by the field that holds the phase');
  }
  const scope = { members: checkVariables(diagram, declarations.params, findings), testedLengths: new Set<string>() };
  for (const phase of phases) {
    findings.expression([phase, 'timeAdvance'], phase.timeAdvance, scope, NUMBER);
    if (Number(phase.timeAdvance) < 0) findings.error([phase, 'timeAdvance'], 'type', 'this must not be negative');
  }
  const ids = new Set(phases.map(({ id }) => id));
  for (const arrow of transitions) {
    for (const end of (['from', 'to'] as const).filter((end) => !ids.has(arrow[end]))) {
      findings.error([arrow, end], 'unknown-name', `there is no phase with the id ${show(arrow[end])}`);
    }
    checkArrow(arrow, scope, declarations, findings);
  }
  if (phases.length === 0) findings.error([undefined], 'no-phase', 'an atomic diagram needs a phase');
  else if (phases.length <= MOST_PHASES) checkFlow(diagram, findings);
  else findings.error([phases[MOST_PHASES]], 'limit', `there are more than ${MOST_PHASES} phases, which is the limit`);
}

/**
 * Checks the variables, and returns the names that the diagram's texts can use. An initial value may use the
 * parameters, and the variables that are declared before it.
 */
function checkVariables({ variables }: AtomicDiagram, params: Bindings, findings: Findings): Bindings {
  const surroundings = Object.entries({ time: NUMBER, path: STRING })
    .filter(([name]) => !variables.some((variable) => variable.name === name))
    .map(([name, type]): [string, Binding] => [name, { text: `s.${name}`, type, needs: 's' }]);
  const members = new Map([...surroundings, ...params]);
  for (const variable of variables) {
    const { name, initial } = variable;
    const type = findings.type([variable, 'type'], variable.type, true);
    if (type === RANDOM) {
      if (isGiven(initial)) findings.error([variable, 'initial'], 'type', "a stream starts from the run's seed");
    } else if (isGiven(initial)) {
      findings.expression([variable, 'initial'], initial, { members, effects: 'draws' }, type, 'owned');
    } else if (type !== undefined) {
      findings.error([variable, 'initial'], 'syntax', 'this variable needs an initial value');
    }
    members.set(name, { text: member('s', name), type, needs: 's', isVariable: true });
  }
  return members;
}

/** Checks the guard, output and action of an arrow, each in the scope that the kind of arrow allows. */
function checkArrow(arrow: Transition, common: Scope, { inputs, outputs }: Declarations, findings: Findings): void {
  const names = new Map([given('elapsed', NUMBER)]);
  if (arrow.kind === 'external' && arrow.port !== undefined) {
    const { port } = arrow;
    names.set(...given('message', inputs.get(port)?.type));
    if (!inputs.has(port)) {
      findings.error([arrow, 'port'], 'unknown-name', `there is no input ${show(port)}. ${hint(port, inputs.keys())}`);
    }
  }
  const scope = arrow.kind === 'internal' ? common : { ...common, given: names, inputs };
  if (isGiven(arrow.guard)) findings.expression([arrow, 'guard'], arrow.guard, scope, BOOLEAN, 'condition');
  if (arrow.kind === 'internal') findings.statements([arrow, 'output'], arrow.output, { ...scope, outputs });
  findings.statements([arrow, 'action'], arrow.action, { ...scope, effects: 'changes' });
}
