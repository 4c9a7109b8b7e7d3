// The code that calls a model's functions, and says which of them has failed.
import { join, js, literal, NOTHING, type Code } from '../../code/builder.js';
import type { Atomic } from '../../modelling/atomic.js';
import { FUNCTION_NAMES, type FunctionName } from '../../modelling/behaviour.js';
import { mayReturnValue } from '../step/returned-values.js';
import { bound } from './binding.js';
import { given } from './runtime.js';

/** Must enclose all calls. The local `calling` numbers the function that is running, and costs nothing unless it throws. */
export function catchingFaults(body: Code): Code {
  return js`
    let calling = 0, result;
    try { ${body} } catch (error) { throw new ${given.ModelFault}(model, calling, error); }`;
}

/** An expression that calls a function of the model with `s` and `rest`. */
export function call(name: FunctionName, ...rest: Code[]): Code {
  return js`(calling = ${FUNCTION_NAMES.indexOf(name)}, ${given[name]}(${join([js`s`, ...rest])}))`;
}

/** The same for a function that should return nothing, or `KEEP_SCHEDULE`. Anything else may earn a warning. */
export function callAndInspect({ functions, lattice }: Atomic, name: FunctionName, ...rest: Code[]): Code {
  if (lattice !== undefined || name === 'restructure' || !mayReturnValue(functions[name])) return call(name, ...rest);
  const { checksLeft, inspect } = bound.returned;
  return js`(
    result = ${call(name, ...rest)},
    result !== undefined && result !== ${given.KEEP_SCHEDULE} && ${checksLeft[name]} > 0 && ${inspect}(model, ${literal(name)}, result, s),
    result)`;
}

/** The same as a statement, or nothing if the model lacks the function. */
export function callIfGiven(definition: Atomic, name: FunctionName, ...rest: Code[]): Code {
  return definition.functions[name] === undefined ? NOTHING : js`${callAndInspect(definition, name, ...rest)};`;
}
