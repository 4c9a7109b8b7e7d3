import { identifier, js, literal, names, NOTHING, onlyIf, textOf, type Code } from '../../code/builder.js';
import type { FieldCode } from '../../field-types/field-type.js';
import { refuseWrite } from '../../field-types/refusals.js';
import type { Atomic, NamedField } from '../../modelling/atomic.js';
import { fieldType } from '../../modelling/fields.js';
import { CELL_BLOCK, ROW } from '../routing/cell-block.js';
import { bound, local } from './binding.js';
import { given } from './runtime.js';

const fieldMembers = names<NamedField>();

/**
 * Declares the cursor `s`, whose accessors index the columns at `row`, and `bindCursor`. The accessors find their columns
 * on the prototype of `s`, under hidden names, because that takes fewer bytes of bytecode than going through `bound`.
 */
export function cursorSource(definition: Atomic, fieldCode: readonly FieldCode[]): Code {
  const { fields, defaults, lattice } = definition;
  const paramNames = Object.keys(defaults);
  const taken = [...fields.map(({ name }) => name), ...paramNames];
  const prefix = hiddenPrefix(definition);
  const hidden = js`this.${prefix}`;
  const keys = [
    local.clock,
    ...fields.map((_, index) => local[`column${index}`]),
    ...paramNames.flatMap((_, index) => [local[`param${index}`], local[`mask${index}`]]),
  ];
  const surroundings = Object.entries({
    time: js`${hidden}${local.clock}[0]`,
    path: js`${bound.network.pathOfRow}(${bound.kind}, row)`,
    isDue: js`isDue`,
  }).filter(([name]) => !taken.includes(name));
  const readParam = (name: string, index: number): Code =>
    js`return ${paramSource(hidden, index)}${onlyIf(typeof defaults[name] === 'boolean', js` === 1`)};`;
  const cellAccessors = js`
    ${accessor(CELL_BLOCK, { get: js`return ${bound.cellBlock};` }, false)}
    ${accessor(ROW, { get: js`return row;` }, false)}`;
  return js`
    const isDue = (time) => {
      if (typeof time !== 'number' || time !== time) ${given.refuseNonTime}(time);
      return (${bound.grid} === undefined ? time : ${bound.grid.nearest}(time)) <= ${bound.clock}[0] || time <= ${bound.clock}[0];
    };

    // The cursor, which the model's functions get. Each field is a column, with a row for each model.
    const s = ${given.strictObject}('field or parameter', ${literal([...taken, ...surroundings.map(([name]) => name)])});
    const columns = Object.getPrototypeOf(s);
    ${given.hideMembers}(columns, '${prefix}', ${bound}, ${literal(keys.map(textOf))});
    const bindCursor = () => { ${keys.map((key) => js`columns.${prefix}${key} = ${bound}.${key};`)} };
    ${fields.map(({ name }, index) => js`${fieldCode[index].declarations ?? NOTHING} ${accessor(name, fieldCode[index])}`)}
    ${paramNames.map((name, index) => accessor(name, { get: readParam(name, index) }))}
    ${onlyIf(lattice !== undefined, cellAccessors)}
    ${surroundings.map(([name, value]) => accessor(name, { get: js`return ${value};` }, false))}`;
}

/** Asks the type of each field for its code. */
export function fieldCodeOf(definition: Atomic): FieldCode[] {
  const prefix = hiddenPrefix(definition);
  return definition.fields.map(({ name, storage }, index) =>
    fieldType(storage).code({
      name: literal(name),
      index,
      column: js`this.${prefix}${local[`column${index}`]}`,
      boundColumn: bound[`column${index}`],
      storage: js`${given.fields}[${index}].${fieldMembers.storage}`,
      prototype: js`columns`,
      hiddenName: js`${prefix}field${index}`,
    }),
  );
}

/** The value of a parameter for the current model. `prefix` is what comes before the name of a member of the binding. */
export function paramSource(prefix: Code, index: number): Code {
  return js`${prefix}${local[`param${index}`]}[row & ${prefix}${local[`mask${index}`]}]`;
}

/** A prefix with which no field's or parameter's name begins. */
function hiddenPrefix({ fields, defaults }: Atomic): Code {
  const taken = [...fields.map(({ name }) => name), ...Object.keys(defaults)];
  let prefix = '$';
  while (taken.some((name) => name.startsWith(prefix))) prefix += '$';
  return identifier(prefix);
}

function accessor(name: string, { get, set }: FieldCode, enumerable = true): Code {
  const quoted = literal(name);
  const setter = set ?? js`${refuseWrite}(${quoted});`;
  return js`Object.defineProperty(s, ${quoted}, { enumerable: ${enumerable}, get() { ${get} }, set(value) { ${setter} } });`;
}
