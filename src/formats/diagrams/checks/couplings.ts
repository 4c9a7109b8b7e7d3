import { show } from '../../../core/errors.js';
import { couplingMistake } from '../../../core/modelling/composition/rules.js';
import { hint } from '../../../core/names.js';
import { addIfNew } from '../../sets.js';
import { isGiven, type Coupling } from '../document.js';
import { given } from '../language/scope.js';
import { fits, spellType, type Type } from '../language/types.js';
import type { CheckedComponent } from './components.js';
import type { Declarations } from './declarations.js';
import type { Findings } from './findings.js';

interface FoundPort {
  readonly isInput: boolean;
  readonly type: Type | undefined;
}

/**
 * Checks that each coupling joins existing ports in a way that DEVS allows, and that the type of its messages fits its
 * target.
 */
export function checkCouplings(
  couplings: readonly Coupling[],
  own: Declarations,
  parts: ReadonlyMap<string, CheckedComponent>,
  findings: Findings,
): void {
  const [inputs, outputs] = [own.inputs, own.outputs].map(
    (ports) => new Map([...ports].map(([name, { type }]) => [name, type])),
  );
  const findPort = (coupling: Coupling, side: 'from' | 'to'): FoundPort | undefined => {
    const { component, port } = coupling[side];
    const part = component === undefined ? undefined : parts.get(component);
    if (component !== undefined && part === undefined) {
      const reason = `there is no component with the id ${show(component)}`;
      return void findings.error([coupling, side, 'component'], 'unknown-name', reason);
    }
    const modelInterface = part === undefined ? { inputs, outputs } : part.modelInterface;
    if (modelInterface === undefined) return undefined;
    // An input and an output may share a name, so the direction that would make the coupling legal is tried first.
    const wantsInput = (side === 'from') === (part === undefined);
    const portsOf = (isInput: boolean): typeof modelInterface.inputs =>
      isInput ? modelInterface.inputs : modelInterface.outputs;
    const isInput = [wantsInput, !wantsInput].find((each) => portsOf(each).has(port));
    if (isInput !== undefined) return { isInput, type: portsOf(isInput).get(port) };
    const missing = `${part ? show(part.component.name) : 'the diagram'} has no ${wantsInput ? 'input' : 'output'}`;
    const reason = `${missing} ${show(port)}. ${hint(port, portsOf(wantsInput).keys())}`;
    return void findings.error([coupling, side, 'port'], 'unknown-name', reason);
  };
  const seen = new Set<string>();
  for (const coupling of couplings) {
    const source = findPort(coupling, 'from');
    const target = findPort(coupling, 'to');
    if (source === undefined || target === undefined) continue;
    const { from, to, transfer } = coupling;
    const fromOwn = from.component === undefined;
    const toOwn = to.component === undefined;
    const isNew = addIfNew(seen, JSON.stringify([from.component, from.port, to.component, to.port]));
    const mistake =
      couplingMistake(source.isInput, fromOwn, target.isInput, toOwn, from.component === to.component, undefined) ??
      (isNew ? undefined : 'these ports are coupled already');
    if (mistake !== undefined) {
      findings.error([coupling], 'illegal-coupling', mistake);
    } else if (isGiven(transfer)) {
      const scope = { members: own.params, given: new Map([given('message', source.type)]) };
      findings.expression([coupling, 'transfer'], transfer, scope, target.type);
    } else if (source.type !== undefined && target.type !== undefined && !fits(source.type, target.type)) {
      const types = `sends ${spellType(source.type)}, but ${show(to.port)} takes ${spellType(target.type)}`;
      findings.error([coupling], 'port-type', `${show(from.port)} ${types}. Change a type, or add a transfer`);
    }
  }
}
