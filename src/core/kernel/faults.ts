import { explained, ModelError, withFramesOf } from '../errors.js';
import { FUNCTION_NAMES, type FunctionName } from '../modelling/behaviour.js';
import type { Network } from './layout/network.js';

type Culprit = FunctionName | 'select' | 'onRequest' | 'stopWhen';

/** The kernel throws this when a user's function throws. `explainFault` turns it into the user's error. */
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

/** The error for the user, which names the model and the time. Anything but a fault has come from the scheduler. */
export function explainFault(thrown: unknown, network: Network, time: number): ModelError {
  const inner = thrown instanceof ModelFault ? thrown.cause : thrown;
  if (inner instanceof StateFault) {
    const path = network.pathOf(inner.model);
    const message = `Model ${JSON.stringify(path)} at time ${time}: ${inner.message}`;
    return withFramesOf(inner.cause, new ModelError(message, { path, time }, { cause: inner.cause }));
  }
  if (!(thrown instanceof ModelFault)) return explained(`The scheduler failed at time ${time}`, thrown, { time });
  const place = { path: thrown.path ?? network.pathOf(thrown.model), time, function: thrown.functionName };
  const name = JSON.stringify(place.path || network.root.definition.name);
  return explained(`Model ${name} failed in ${place.function} at time ${time}`, thrown.cause, place);
}
