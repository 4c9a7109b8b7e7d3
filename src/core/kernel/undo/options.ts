import { className } from '../../copying/graph/classes.js';
import { isProxy } from '../../copying/graph/properties.js';
import type { SavingChoice } from '../../copying/saving.js';
import { show } from '../../errors.js';
import type { Warnings } from '../warnings.js';

/** A larger log would only be slower, since history that outgrows the caches is far beyond any useful window. */
const MOST_NUMERIC_BYTES = 32 << 20;
const LEAST_WORDS_TO_DROP = 1 << 16;
const WORDS_TO_DROP_PER_MODEL = 8;

export interface HistoryOptions {
  readonly stateSaving: SavingChoice;
  readonly memoize: boolean;
  readonly limitBytes: number;
  /** Judges each function, proxy or prototype in a state. Without it, all are taken to capture nothing. */
  readonly captureOf?: (code: object) => Capture;
}

/** What a function does with the variables of its enclosing scopes, which no rollback can restore. */
export type Capture = 'none' | 'reads' | 'changes';

/** A listener for each function, proxy or prototype in a saved value. It throws if the value must be refused. */
export type CodeListener = (model: number, field: string, code: object) => void;

/** The capacity of the undo log's rows, in words. It is even, so that they hold whole doubles. */
export function wordLimitFor(limitBytes: number): number {
  return 2 * Math.ceil(Math.min(limitBytes, MOST_NUMERIC_BYTES) / 8);
}

/** Committed rows are dropped once there are this many words of them. */
export function wordsToDropFor(modelCount: number): number {
  return Math.max(LEAST_WORDS_TO_DROP, WORDS_TO_DROP_PER_MODEL * modelCount);
}

/** Refuses a closure in a state that changes outer variables, and warns of one that only reads them. */
export function checkClosures({ captureOf }: HistoryOptions, warnings: Warnings): CodeListener {
  return (model, field, code) => {
    const capture = captureOf?.(code) ?? 'none';
    if (capture === 'none') return;
    const name = describeCode(code);
    if (capture === 'changes') throw new TypeError(`it holds ${name}, which changes a variable outside the state`);
    warnings.add(
      model,
      `code in ${field}`,
      `the field ${show(field)} holds ${name}, and a rollback cannot restore the variables that it uses. ` +
        'The result is right only if it depends on none that changes. Otherwise keep them in the state, or use lockstep',
    );
  };
}

function describeCode(code: object): string {
  if (typeof code === 'function') return `the function ${code.name || '(anonymous)'}`;
  return isProxy(code) ? 'a Proxy' : `an instance of ${className(code)}`;
}
