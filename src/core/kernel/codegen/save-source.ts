import { js, onlyIf, type Code } from '../../code/builder.js';
import type { Atomic } from '../../modelling/atomic.js';
import { fieldType } from '../../modelling/fields.js';
import { DISTANCE, FIRST_DOUBLE, layOutRow, MODEL } from '../undo/row-layout.js';
import { bound, local } from './binding.js';

/**
 * A block that adds the current model's state to the undo log. As a function, it would use up V8's budget for inlining
 * the model's own functions. The values are saved first, so that no row is begun if that fails.
 */
export function saveSource(definition: Atomic): Code {
  const { undoLog, words, doubles, latest, timeNext, timeLast } = local;
  const { hasTimeLast, doubleFields, firstInt, ints, valueFields, valuesAt, size } = layOutRow(definition);
  const itemsOf = (field: number): Code =>
    fieldType(definition.fields[field].storage).wrapper?.items(bound[`column${field}`]) ?? bound[`column${field}`];
  const doubleItems = [
    js`${timeNext}[model]`,
    ...(hasTimeLast ? [js`${timeLast}[model]`] : []),
    ...doubleFields.map((field) => js`${itemsOf(field)}[ownRow]`),
  ];
  const intItems = ints.map(
    ({ field, width, offset }) =>
      js`${itemsOf(field)}[${width === 1 ? js`ownRow` : js`(${width} * ownRow + ${offset}) | 0`}]`,
  );
  return js`{
    // Saves the model's state in the undo log.
    const { ${undoLog}, ${words}, ${doubles}, ${latest} } = ${bound};
    ${undoLog.running} = model;
    const start = ${undoLog.end}, firstDouble = start >> 1, record = ${undoLog.open};
    ${onlyIf(valueFields.length > 0, js`${words}[(start + ${valuesAt}) | 0] = ${undoLog.saveValues}(model);`)}
    ${undoLog.end} = (start + ${size}) | 0;
    ${words}[(start + ${MODEL}) | 0] = model;
    ${words}[(start + ${DISTANCE}) | 0] = record - ${latest}[model];
    ${latest}[model] = record;
    ${doubleItems.map((item, index) => js`${doubles}[(firstDouble + ${FIRST_DOUBLE + index}) | 0] = ${item};`)}
    ${intItems.map((item, index) => js`${words}[(start + ${firstInt + index}) | 0] = ${item};`)}
  }`;
}
