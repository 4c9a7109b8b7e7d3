import type { SavingChoice } from '../../copying/saving.js';

/** More would only be slower, since history that outgrows the caches is far beyond any useful window. */
const MOST_NUMERIC_BYTES = 32 << 20;
const LEAST_WORDS_TO_DROP = 1 << 16;
const WORDS_TO_DROP_PER_MODEL = 8;

export interface HistoryOptions {
  readonly stateSaving: SavingChoice;
  readonly memoize: boolean;
  readonly limitBytes: number;
  /** For a function, a proxy or the prototype of an instance in a state. Without it, they are taken to keep nothing. */
  readonly captureOf?: (code: object) => Capture;
}

/** What a function does with the variables around it, which no rollback can reach. */
export type Capture = 'none' | 'reads' | 'changes';

/** Hears of such code in a saved value. It throws if the value must be refused. */
export type CodeListener = (model: number, field: string, code: object) => void;

/** For a journal's rows. It is even, so that they hold whole doubles. */
export function wordLimitFor(limitBytes: number): number {
  return 2 * Math.ceil(Math.min(limitBytes, MOST_NUMERIC_BYTES) / 8);
}

/** Committed rows are dropped once there are this many words of them. */
export function wordsToDropFor(modelCount: number): number {
  return Math.max(LEAST_WORDS_TO_DROP, WORDS_TO_DROP_PER_MODEL * modelCount);
}
