import type { Atomic } from '../../modelling/atomic.js';
import { DISTANCE, FIRST_DOUBLE, layOutRow, MODEL } from '../undo/row-layout.js';

/**
 * As a function, this would use up V8's budget for inlining the model's own. The values come first, so that the row is not
 * begun if they cannot be saved.
 */
export function saveSource(definition: Atomic): string {
  const { hasTimeLast, doubleFields, firstInt, ints, valueFields, valuesAt, size } = layOutRow(definition);
  const doubles = [
    'timeNext[model]',
    ...(hasTimeLast ? ['timeLast[model]'] : []),
    ...doubleFields.map((field) => `bound.column${field}[own]`),
  ];
  const words = ints.map(({ field, width, offset }) =>
    width === 1 ? `bound.column${field}[own]` : `bound.column${field}.words[(${width} * own + ${offset}) | 0]`,
  );
  return `{
    const { undoLog, words, doubles, latest } = bound;
    undoLog.running = model;
    const start = undoLog.end, firstDouble = start >> 1, record = undoLog.open;
    ${valueFields.length > 0 ? `words[(start + ${valuesAt}) | 0] = undoLog.saveValues(model);` : ''}
    undoLog.end = (start + ${size}) | 0;
    words[(start + ${MODEL}) | 0] = model;
    words[(start + ${DISTANCE}) | 0] = record - latest[model];
    latest[model] = record;
    ${doubles.map((cell, index) => `doubles[(firstDouble + ${FIRST_DOUBLE + index}) | 0] = ${cell};`).join(' ')}
    ${words.map((cell, index) => `words[(start + ${firstInt + index}) | 0] = ${cell};`).join(' ')}
  }`;
}
