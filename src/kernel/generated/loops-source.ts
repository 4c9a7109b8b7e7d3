import type { Atomic } from '../../model/atomic.js';
import { FUNCTION_NAMES, type FunctionName } from '../../model/behaviour.js';
import { DUE, IDLE, RECEIVED } from '../marks.js';

/**
 * Declares the loops `initialize`, `emit` and `transition`. Each works through `work[at..end)` for as long as it finds
 * its own kind there, and returns where it stopped. Each of the model's functions is called in one place only, so that
 * inlining it spends V8's budget once.
 */
export function loopsSource(definition: Atomic): string {
  const { functions, fields } = definition;
  const has = (name: FunctionName): boolean => functions[name] !== undefined;
  const call = (name: FunctionName, rest = ''): string => `(calling = ${FUNCTION_NAMES.indexOf(name)}, ${name}(s${rest}))`;
  const callIfGiven = (name: FunctionName, rest?: string): string => (has(name) ? `${call(name, rest)};` : '');

  const schedule = has('timeAdvance')
    ? `const advance = ${call('timeAdvance')};
       if (typeof advance === 'number' && advance >= 0) timeNext[id] = now + advance;
       else { forgiveAdvance(advance, bound.clock, bound.grid); timeNext[id] = now; }
       if (bound.grid !== undefined) bound.grid.snap(timeNext, id);`
    : '';
  const createValues = fields.map(({ storage }, index) =>
    storage.type === 'value' ? `bound.column${index}[row] = fields[${index}].storage.create();` : '',
  );
  const keeps = has('external') ? `${call('external', ', inputs, elapsed')} === KEEP_SCHEDULE` : 'true';
  const internalThenExternal = `
    if ((mark & ${DUE}) !== 0) { ${callIfGiven('internal')} }
    if ((mark & ${RECEIVED}) !== 0) {
      const elapsed = mark === ${RECEIVED} ? now - last : 0;
      if (${keeps} && mark === ${RECEIVED}) continue;
    }`;
  const change = has('confluent')
    ? `if (mark === ${DUE | RECEIVED}) ${call('confluent', ', inputs, now - last')}; else { ${internalThenExternal} }`
    : internalThenExternal;

  return [
    loop('initialize', `calling = 0; ${createValues.join(' ')} ${callIfGiven('init')} ${schedule}`),
    loop('emit', `firstOutput = bound.firstOutput[id]; ${callIfGiven('output', ', out')}`),
    loop(
      'transition',
      `const mark = bound.marks[id];
       bound.marks[id] = ${IDLE};
       const last = bound.timeLast[id];
       bound.timeLast[id] = now;
       if (mark !== ${DUE}) firstInput = bound.firstInput[id];
       ${change}
       ${schedule}
       work[bound.changedCount[0]++] = id;`,
    ),
  ].join('\n');
}

function loop(name: string, body: string): string {
  return `
    function ${name}(at, end) {
      const { work, kindOf, timeNext } = bound;
      const now = bound.clock[0];
      for (; at < end; at++) {
        const id = work[at];
        if (kindOf[id] !== bound.kind) break;
        model = id;
        row = bound.rowOf[id];
        ${body}
      }
      return at;
    }`;
}
