import type { Findings } from '../checks/findings.js';
import type { AtomicDiagram } from '../document.js';
import { block, key, keyInType, lines, member, objectOf, quoted } from '../language/spelling.js';
import { isPrimitive, RANDOM, type Type } from '../language/types.js';
import { ArrowWriter, type FunctionSource } from './arrows.js';
import { addHeading, paramsSource, portsSource } from './declarations.js';
import type { Module } from './module.js';

const PARAMETER_TYPES: Record<string, string> = { s: 'State', inputs: 'Inputs', elapsed: 'number' };

/** Writes the code of an atomic diagram, which is a call of `atomic`. */
export function writeAtomic(diagram: AtomicDiagram, findings: Findings, module: Module): void {
  addHeading(diagram, module);
  const [params, paramsType] = paramsSource(diagram, findings, module);
  module.add(paramsType !== '' && `const params${paramsType} = ${params};`);
  const writer = new ArrowWriter(diagram, findings, module);
  const [state, init] = stateSource(diagram, findings, module);
  const internal = writer.internal();
  const external = writer.external();
  const confluent = writer.confluent(internal, external);
  const functions = { init, timeAdvance: writer.timeAdvance(), output: writer.output(), internal, external, confluent };
  // The confluent function calls these two, so they are declared as named functions and not as methods.
  const named = Object.entries(confluent ? { internal, external } : {}).filter(([, source]) => source !== undefined);
  const methods = Object.entries(functions).flatMap(([name, source]) => {
    if (source === undefined) return [];
    return named.some(([other]) => other === name)
      ? name
      : `${name}(${source.params.join(', ')}) ${block(source.body)}`;
  });
  const properties = [
    `name: ${quoted(diagram.name)}`,
    ...(diagram.params.length === 0 ? [] : [paramsType === '' ? `params: ${params}` : 'params']),
    ...portsSource(diagram, findings, module).map(([side, ports]) => `${side}: ${ports}`),
    `state: ${state}`,
  ];
  module.add(
    module.exportDefault('model', `${module.use('atomic')}(${block([...properties, ...methods].join(',\n'))})`),
  );
  addNamedFunctions(named as [string, FunctionSource][], diagram, findings, module);
}

/** Writes the `state` of the definition, and an `init` function for the initial values that depend on the instance. */
function stateSource(diagram: AtomicDiagram, findings: Findings, module: Module): [string, FunctionSource | undefined] {
  const field = module.use('field');
  const assignments: string[] = [];
  const fields = diagram.variables.map((variable) => {
    const type = findings.typeOf(variable);
    const code = findings.codeAt(variable, 'initial');
    if (type === RANDOM) return `${key(variable.name)}: ${field}.random()`;
    const isOwn = code?.needs.has('s') === true;
    if (isOwn) assignments.push(`${member('s', variable.name)} = ${module.text(code)};`);
    const first = isOwn ? blankOf(type) : module.text(code);
    const declared = isPrimitive(type)
      ? first
      : `${field}.value${module.typed(`<${module.type(type)}>`)}(() => ${first})`;
    return `${key(variable.name)}: ${declared}`;
  });
  const phase = `phase: ${field}.oneOf(${diagram.phases.map(({ name }) => quoted(name)).join(', ')})`;
  const init = assignments.length === 0 ? undefined : { params: ['s'], body: lines(...assignments) };
  return [block([phase, ...fields].join(',\n')), init];
}

/** A placeholder of the right type, for a field that `init` sets. */
function blankOf(type: Type): string {
  if (type.kind === 'record') return `(${objectOf([...type.fields].map(([name, each]) => [name, blankOf(each)]))})`;
  return type.kind === 'list' ? '[]' : type.kind === 'string' ? "''" : type.kind === 'boolean' ? 'false' : '0';
}

/**
 * Declares functions outside the definition, where TypeScript cannot infer their types, along with the types that they
 * need.
 */
function addNamedFunctions(
  functions: readonly [string, FunctionSource][],
  diagram: AtomicDiagram,
  findings: Findings,
  module: Module,
): void {
  const { params, variables, phases, inputs } = diagram;
  const mostParams = Math.max(0, ...functions.map(([, source]) => source.params.length));
  const typeOf = (element: { readonly id: string }): string => module.type(findings.typeOf(element));
  if (module.isTyped && mostParams > 0) {
    const isFree = (name: string): boolean => ![...params, ...variables].some((other) => other.name === name);
    const members = lines(
      `phase: ${phases.map(({ name }) => quoted(name)).join(' | ')};`,
      ...variables.map((variable) => `${keyInType(variable.name)}: ${typeOf(variable)};`),
      ...params.map((param) => `readonly ${keyInType(param.name)}: ${typeOf(param)};`),
      isFree('time') && 'readonly time: number;',
      isFree('path') && 'readonly path: string;',
    );
    module.add(`interface State ${block(members)}`);
  }
  if (module.isTyped && mostParams > 1) {
    const bags = inputs.map(
      (input) => `readonly ${keyInType(input.name)}: ${module.useType('Bag')}<${typeOf(input)}>;`,
    );
    module.add(`interface Inputs ${block(lines(...bags))}`);
  }
  for (const [name, source] of functions) {
    const typedParams = source.params.map((each) => each + module.typed(`: ${PARAMETER_TYPES[each.replace('_', '')]}`));
    const mayKeep = /^return (KEEP_SCHEDULE;|keepsSchedule \?)/m.test(source.body);
    const result = module.typed(mayKeep ? ': typeof KEEP_SCHEDULE | undefined' : ': void');
    module.add(`function ${name}(${typedParams.join(', ')})${result} ${block(source.body)}`);
  }
}
