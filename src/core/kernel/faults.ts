import { FUNCTION_NAMES, type FunctionName } from '../modelling/behaviour.js';

type Culprit = FunctionName | 'select' | 'onRequest' | 'stopWhen';

/** What the kernel throws when a user's function does. */
export class ModelFault extends Error {
  readonly functionName: Culprit;

  /** `calling` may be an index into FUNCTION_NAMES. `path` is for a coupled model, which has no number of its own. */
  constructor(
    readonly model: number,
    calling: number | Culprit,
    cause: unknown,
    readonly path?: string,
  ) {
    super('a model failed', { cause });
    this.functionName = typeof calling === 'number' ? FUNCTION_NAMES[calling] : calling;
  }
}

/** A model's state could not be saved or compared, or failed the rollback check. */
export class StateFault extends Error {
  constructor(
    readonly model: number,
    message: string,
    cause?: unknown,
  ) {
    super(message, { cause });
  }
}
