// The field types that keep one number for each model.
import { join, js, literal, onlyIf, type Code } from '../code/builder.js';
import { show } from '../errors.js';
import type { FieldSite, FieldType } from './field-type.js';
import { refuse, refuseChoice, refuseNonNumber } from './refusals.js';

/** Up to this many choices are read through a chain of comparisons, and more through an array. */
const FEW_CHOICES = 6;

const hashInteger: FieldType['hash'] = (column, row, hash) => hash.addInt(column[row] as number);

export function numberType({ initial }: { readonly initial: number }): FieldType {
  return {
    savedAs: 'doubles',
    width: 1,
    blank: initial,
    shape: { type: 'number' },
    createColumn: (length) => new Float64Array(length),
    // A double is boxed if it crosses a real call, and V8 is sure to inline only a function that has at most 27 bytes of
    // bytecode and calls nothing. So the setter refuses a wrong value by reading a property that throws.
    code: ({ name, column, prototype, hiddenName }) => ({
      declarations: js`Object.defineProperty(${prototype}, '${hiddenName}', { get: () => ${refuseNonNumber}(${name}) });`,
      get: js`return ${column}[row];`,
      set: js`if (typeof value !== 'number') this.${hiddenName}; ${column}[row] = value;`,
    }),
    plainValue: (column, row) => column[row],
    toItems: (value) => (typeof value === 'number' ? [value] : 'a number'),
    hash: (column, row, hash) => hash.addNumber(column[row] as number),
  };
}

export function int32Type({ initial }: { readonly initial: number }): FieldType {
  const expected = 'a 32-bit whole number';
  return {
    savedAs: 'integers',
    width: 1,
    hash: hashInteger,
    blank: initial,
    shape: { type: 'int32' },
    createColumn: (length) => new Int32Array(length),
    code: ({ name, column }) => ({
      get: js`return ${column}[row];`,
      set: js`if ((value | 0) !== value) ${refuse}('field', ${name}, ${literal(expected)}, value); ${column}[row] = value;`,
    }),
    plainValue: (column, row) => column[row],
    toItems: (value) => (isInt32(value) ? [value] : expected),
  };
}

export function booleanType({ initial }: { readonly initial: boolean }): FieldType {
  return {
    savedAs: 'integers',
    width: 1,
    hash: hashInteger,
    blank: +initial,
    shape: { type: 'boolean' },
    legend: ['false', 'true'],
    createColumn: (length) => new Uint8Array(length),
    code: ({ name, column }) => ({
      get: js`return ${column}[row] === 1;`,
      set: js`${column}[row] = value === true ? 1 : value === false ? 0 : ${refuse}('field', ${name}, "a boolean", value);`,
    }),
    plainValue: (column, row) => column[row] === 1,
    toItems: (value) => (typeof value === 'boolean' ? [+value] : 'a boolean'),
  };
}

export function oneOfType({ choices }: { readonly choices: readonly string[] }): FieldType {
  return {
    savedAs: 'integers',
    width: 1,
    hash: hashInteger,
    blank: 0,
    shape: { type: 'oneOf', choices },
    legend: choices,
    createColumn: (length) => new Uint8Array(length),
    code: (site) => ({
      declarations: choicesSource(site, choices),
      get: js`return choice${site.index}(${site.column}[row]);`,
      set: js`${site.column}[row] = code${site.index}(value);`,
    }),
    plainValue: (column, row) => choices[column[row] as number],
    toItems(value) {
      const code = choices.indexOf(value as string);
      return code >= 0 ? [code] : `one of ${choices.map(show).join(', ')}`;
    },
  };
}

export function isInt32(value: unknown): boolean {
  return typeof value === 'number' && (value | 0) === value;
}

/** Declares the functions `codeN`, from a choice to its byte, and `choiceN`, the other way. */
function choicesSource({ name, index }: FieldSite, choices: readonly string[]): Code {
  const codes = choices.map((choice, code) => js`value === ${literal(choice)} ? ${code} :`);
  const declarations = js`
    const choices${index} = ${literal(choices)};
    const code${index} = (value) => ${codes} ${refuseChoice}(${name}, choices${index}, value);`;
  if (choices.length > FEW_CHOICES) return js`${declarations} const choice${index} = (code) => choices${index}[code];`;
  // V8 knows that a constant is a string, whereas it must check one that comes from an array.
  const constants = choices.map(
    (choice, code) => js`${onlyIf(code < choices.length - 1, js`code === ${code} ?`)} ${literal(choice)}`,
  );
  return js`${declarations}
    const choice${index} = (code) => ${join(constants, js` : `)};
    // A comparison that has never run makes optimized code bail out when it first does, so all of them run here.
    for (let round = 0; round < 32; round++) choices${index}.map(code${index}).forEach(choice${index});`;
}
