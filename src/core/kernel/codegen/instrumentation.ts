import type { Atomic } from '../../modelling/atomic.js';
import { FUNCTION_NAMES } from '../../modelling/behaviour.js';
import type { Measure } from '../activity/totals.js';
import { saveSource } from './save-source.js';

/** What is woven into a kind's code. What a run does not use costs it nothing. */
export interface Variant {
  readonly history: 'none' | 'saving' | 'memoizing';
  readonly measure: Measure | undefined;
}

/** The fragments that a variant adds. */
export interface Instrumentation {
  /** Before a model's first function of a step. */
  readonly save: string;
  /** Wraps a transition, which memoization may skip. */
  readonly transition: (source: string) => string;
  /** For a transition that ends before the end of its source. */
  readonly leave: string;
  /** As a message leaves `output`. */
  readonly send: string;
}

export function instrumentationFor(definition: Atomic, { history, measure }: Variant): Instrumentation {
  const [before, leave] = measuring(definition, measure);
  const save = history === 'none' ? '' : saveSource(definition);
  const enter = history === 'none' ? before : `bound.undoLog.running = ~model; ${before}`;
  const count = history === 'none' ? 'bound.sent[output]++;' : 'bound.meter.countMessage(output);';
  const send = measure === undefined ? '' : count;
  if (history !== 'memoizing') return { save, leave, send, transition: (source) => `${enter} ${source} ${leave}` };
  return {
    save: `${save} if (bound.hasEntries[model] !== 0) bound.memoizer.matchState(model);`,
    transition: (source) =>
      `${enter} if (bound.throttle.isActive === false || !bound.memoizer.tryReuse(model)) { ${source} } ${leave}`,
    leave,
    send,
  };
}

/** Before and after a transition. Time is taken from outside, since even a rare call would slow the loops by a quarter. */
function measuring({ functions }: Atomic, measure: Measure | undefined): [string, string] {
  if (measure !== 'own' || functions.activity === undefined) return ['', ''];
  const [before, after] = (['activityBefore', 'activity'] as const).map(
    (name) => `calling = ${FUNCTION_NAMES.indexOf(name)}`,
  );
  return [
    `const before = ${functions.activityBefore === undefined ? 0 : `(${before}, activityBefore(s))`};`,
    `${after}; bound.meter.addOwnMeasure(model, activity(s, before));`,
  ];
}
