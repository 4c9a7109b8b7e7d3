import { js, NOTHING, onlyIf, type Code } from '../../code/builder.js';
import type { Atomic } from '../../modelling/atomic.js';
import type { Measure } from '../activity/totals.js';
import { bound } from './binding.js';
import { call } from './call-source.js';
import { saveSource } from './save-source.js';

/** The features of a run that need code in a kind's loops. Each variant is generated apart, so an unused one costs nothing. */
export interface Variant {
  readonly history: 'none' | 'saving' | 'memoizing';
  readonly measure: Measure | undefined;
}

/** The code that a variant adds to the loops. */
export interface Instrumentation {
  /** Runs before a model's first function of a step. */
  readonly save: Code;
  /** Wraps a transition, which memoization may skip. */
  readonly transition: (body: Code) => Code;
  /** Must come before any jump out of a wrapped transition. */
  readonly afterTransition: Code;
  /** Runs as a message leaves `output`. */
  readonly send: (output: Code) => Code;
}

export function instrumentationFor(definition: Atomic, { history, measure }: Variant): Instrumentation {
  const { undoLog, memoizer, throttle, hasEntries, meter, sent } = bound;
  const [before, afterTransition] = measure === 'own' ? ownMeasureSource(definition) : [NOTHING, NOTHING];
  const save = history === 'none' ? NOTHING : saveSource(definition);
  const enter = js`${onlyIf(history !== 'none', js`${undoLog.running} = ~model;`)} ${before}`;
  const count = history === 'none' ? js`${sent}[output]++;` : js`${meter.countMessage}(output);`;
  const send = (output: Code): Code => onlyIf(measure !== undefined, js`const output = ${output}; ${count}`);
  if (history !== 'memoizing') {
    return { save, afterTransition, send, transition: (body) => js`${enter} ${body} ${afterTransition}` };
  }
  return {
    save: js`${save} if (${hasEntries}[model] !== 0) ${memoizer.matchState}(model);`,
    transition: (body) =>
      js`${enter} if (${throttle.isActive} === false || !${memoizer.tryReuse}(model)) { ${body} } ${afterTransition}`,
    afterTransition,
    send,
  };
}

/**
 * The code before and after a transition that asks the model for its own measure of activity. Time is measured from
 * outside the loops instead, since even a rare call in them would slow them by a quarter.
 */
function ownMeasureSource({ functions }: Atomic): [Code, Code] {
  if (functions.activity === undefined) return [NOTHING, NOTHING];
  return [
    js`const before = ${functions.activityBefore === undefined ? 0 : call('activityBefore')};`,
    js`${bound.meter.addOwnMeasure}(model, ${call('activity', js`before`)});`,
  ];
}
