// The rules for components and couplings. They hold both when a coupled model is built and when it changes in a run.
import { show } from '../../errors.js';

export const NO_PARAMETERS = 'a coupled model takes no parameters; make it with a function of your own';

export function isComponentName(name: unknown): name is string {
  return typeof name === 'string' && name !== '' && !name.includes('.');
}

/** Says what is wrong with a name that `isComponentName` has refused. */
export function wrongName(name: unknown): string {
  return `a component's name must be a string that is not empty and has no dot, not ${show(name)}`;
}

/** Says what is wrong with a coupling within one level, if anything. An own port is one of the coupled model itself. */
export function couplingMistake(
  fromInput: boolean,
  fromOwn: boolean,
  toInput: boolean,
  toOwn: boolean,
  areOfOneModel: boolean,
  transfer: unknown,
): string | undefined {
  if (fromInput !== fromOwn) return "a coupling starts at a component's output or at the coupled model's own input";
  if (toInput === toOwn) return "a coupling ends at a component's input or at the coupled model's own output";
  if (areOfOneModel) {
    return fromInput
      ? 'an input cannot pass straight to an output; put a component between them'
      : 'a model cannot be coupled to itself';
  }
  if (transfer === undefined || typeof transfer === 'function') return undefined;
  return `the transfer must be a function, not ${show(transfer)}`;
}
