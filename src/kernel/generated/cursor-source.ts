import { WORDS_PER_STREAM } from '../../../native-free/random-stream.js';
import type { Atomic, NamedField } from '../../model/atomic.js';

/** The only way in which a user's text enters generated code. */
export function literal(value: string | readonly string[]): string {
  return JSON.stringify(value);
}

export function paramSource(index: number): string {
  return `bound.param${index}[row & bound.mask${index}]`;
}

/**
 * Declares `s`, whose accessors index the columns at `row`. V8 always inlines functions of up to 27 bytes of bytecode,
 * and a double that crosses a real call is boxed. That is why each check is a function of its own.
 */
export function cursorSource({ fields, defaults }: Atomic): string {
  const paramNames = Object.keys(defaults);
  const taken = [...fields.map(({ name }) => name), ...paramNames];
  const surroundings = Object.entries({ time: 'bound.clock[0]', path: 'bound.hierarchy.pathOf(model)' }).filter(
    ([name]) => !taken.includes(name),
  );
  return [
    `const s = strictObject('field or parameter', ${literal([...taken, ...surroundings.map(([name]) => name)])});`,
    ...fields.map(fieldSource),
    ...paramNames.map((name, index) => readOnly(name, `return ${paramSource(index)};`, true)),
    ...surroundings.map(([name, value]) => readOnly(name, `return ${value};`, false)),
  ].join('\n');
}

function fieldSource({ name, storage }: NamedField, index: number): string {
  const cell = `bound.column${index}[row]`;
  const checked = (read: string, test: string, stored: string, expected: string): string => `
    const refuse${index} = (value) => refuse('field', ${literal(name)}, ${literal(expected)}, value);
    const check${index} = (value) => ${test} ? ${stored} : refuse${index}(value);
    ${accessor(name, `return ${read};`, `${cell} = check${index}(value);`, true)}`;
  switch (storage.type) {
    case 'number':
      return checked(cell, `typeof value === 'number'`, 'value', 'a number');
    case 'int32':
      return checked(cell, '(value | 0) === value', 'value', 'a 32-bit whole number');
    case 'boolean':
      return checked(`${cell} === 1`, `typeof value === 'boolean'`, '+value', 'a boolean');
    case 'oneOf':
      return `
        const choices${index} = ${literal(storage.choices)};
        const code${index} = (value) =>
          ${storage.choices.map((choice, code) => `value === ${literal(choice)} ? ${code} :`).join(' ')}
          refuseChoice(${literal(name)}, choices${index}, value);
        ${accessor(name, `return choices${index}[${cell}];`, `${cell} = code${index}(value);`, true)}`;
    case 'random':
      return readOnly(name, `const stream = bound.column${index}; stream.offset = row * ${WORDS_PER_STREAM}; return stream;`, true);
    case 'value':
      return accessor(name, `return ${cell};`, `${cell} = value;`, true);
  }
}

function readOnly(name: string, getter: string, enumerable: boolean): string {
  return accessor(name, getter, `refuseWrite(${literal(name)});`, enumerable);
}

function accessor(name: string, getter: string, setter: string, enumerable: boolean): string {
  return `Object.defineProperty(s, ${literal(name)}, { enumerable: ${enumerable}, get() { ${getter} }, set(value) { ${setter} } });`;
}
