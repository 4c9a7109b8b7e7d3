import { WORDS_PER_STREAM } from '../../../../native-free/random-stream.js';
import type { Atomic, NamedField } from '../../modelling/atomic.js';
import { CELL_BLOCK, ROW } from '../routing/cell-block.js';

const FEW_CHOICES = 6;

/** The only way in which a user's text enters generated code. */
export function literal(value: string | readonly string[]): string {
  return JSON.stringify(value);
}

/**
 * Declares `s`, whose accessors index the columns at `row`, and `bindCursor`.
 *
 * A double is boxed if it crosses a real call, and V8 is sure to inline only functions that have at most 27 bytes of
 * bytecode and call nothing. To fit in that, accessors find their columns on the prototype of `s`, under hidden names,
 * and a number's setter refuses a wrong value by reading a property that throws.
 */
export function cursorSource({ fields, defaults, lattice }: Atomic): string {
  const paramNames = Object.keys(defaults);
  const taken = [...fields.map(({ name }) => name), ...paramNames];
  let hide = '$';
  while (taken.some((name) => name.startsWith(hide))) hide += '$';
  const hidden = [
    'clock',
    ...fields.map((_, index) => `column${index}`),
    ...paramNames.flatMap((_, index) => [`param${index}`, `mask${index}`]),
  ];
  const surroundings = Object.entries({
    time: `this.${hide}clock[0]`,
    path: 'bound.network.pathOfRow(bound.kind, row)',
    isDue: 'isDue',
  }).filter(([name]) => !taken.includes(name));
  const readParam = (name: string, index: number): string =>
    `return ${paramSource(`this.${hide}`, index)}${typeof defaults[name] === 'boolean' ? ' === 1' : ''};`;
  return `
    const isDue = (time) => {
      if (typeof time !== 'number' || time !== time) refuseNoTime(time);
      return (bound.grid === undefined ? time : bound.grid.nearest(time)) <= bound.clock[0] || time <= bound.clock[0];
    };
    const s = strictObject('field or parameter', ${literal([...taken, ...surroundings.map(([name]) => name)])});
    const columns = Object.getPrototypeOf(s);
    ${hidden.map((key) => `Object.defineProperty(columns, '${hide}${key}', { value: bound.${key}, writable: true });`).join('\n')}
    const bindCursor = () => { ${hidden.map((key) => `columns.${hide}${key} = bound.${key};`).join(' ')} };
    ${fields.map((field, index) => fieldSource(field, index, hide)).join('\n')}
    ${paramNames.map((name, index) => readOnly(name, readParam(name, index), true)).join('\n')}
    ${lattice === undefined ? '' : readOnly(CELL_BLOCK, 'return bound.cellBlock;', false) + readOnly(ROW, 'return row;', false)}
    ${surroundings.map(([name, value]) => readOnly(name, `return ${value};`, false)).join('\n')}`;
}

export function paramSource(holder: string, index: number): string {
  return `${holder}param${index}[row & ${holder}mask${index}]`;
}

function fieldSource({ name, storage }: NamedField, index: number, hide: string): string {
  const column = `this.${hide}column${index}`;
  const cell = `${column}[row]`;
  const refuse = (expected: string): string => `refuse('field', ${literal(name)}, ${literal(expected)}, value);`;
  switch (storage.type) {
    case 'number':
      return `
        Object.defineProperty(columns, '${hide}refuse${index}', { get: () => refuseNoNumber(${literal(name)}) });
        ${accessor(name, `return ${cell};`, `if (typeof value !== 'number') this.${hide}refuse${index}; ${cell} = value;`)}`;
    case 'int32':
      return accessor(
        name,
        `return ${cell};`,
        `if ((value | 0) !== value) ${refuse('a 32-bit whole number')} ${cell} = value;`,
      );
    case 'boolean':
      return accessor(
        name,
        `return ${cell} === 1;`,
        `${cell} = value === true ? 1 : value === false ? 0 : ${refuse('a boolean')}`,
      );
    case 'oneOf':
      return `${choicesSource(name, storage.choices, index)}
        ${accessor(name, `return choice${index}(${cell});`, `${cell} = code${index}(value);`)}`;
    case 'random':
      return readOnly(
        name,
        `const stream = ${column}; stream.offset = row * ${WORDS_PER_STREAM}; return stream;`,
        true,
      );
    case 'value': {
      const check = storage.isText === true ? `if (typeof value !== 'string') ${refuse('a string')}` : '';
      return accessor(name, `return ${cell};`, `${check} ${cell} = value;`);
    }
  }
}

/** Declares `codeN`, from a choice to its byte, and `choiceN`, the other way. */
function choicesSource(name: string, choices: readonly string[], index: number): string {
  const codes = choices.map((choice, code) => `value === ${literal(choice)} ? ${code} :`).join(' ');
  const declarations = `
    const choices${index} = ${literal(choices)};
    const code${index} = (value) => ${codes} refuseChoice(${literal(name)}, choices${index}, value);`;
  if (choices.length > FEW_CHOICES) return `${declarations} const choice${index} = (code) => choices${index}[code];`;
  // V8 knows that a constant is a string, whereas it must check one from an array. A comparison that has never run makes
  // optimized code bail out when it first does, so all of them are run here.
  const constants = choices.map(
    (choice, code) => `${code < choices.length - 1 ? `code === ${code} ?` : ''} ${literal(choice)}`,
  );
  return `${declarations}
    const choice${index} = (code) => ${constants.join(' : ')};
    for (let round = 0; round < 32; round++) choices${index}.map(code${index}).forEach(choice${index});`;
}

function readOnly(name: string, getter: string, enumerable: boolean): string {
  return accessor(name, getter, `refuseWrite(${literal(name)});`, enumerable);
}

function accessor(name: string, getter: string, setter: string, enumerable = true): string {
  return `Object.defineProperty(s, ${literal(name)}, { enumerable: ${enumerable}, get() { ${getter} }, set(value) { ${setter} } });`;
}
