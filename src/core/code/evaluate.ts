import { HostError } from '../errors.js';

/** Runs `source` as the body of a function that knows the `given` names. Users' text may be in it only as quoted literals. */
export function evaluate(source: string, given: Readonly<Record<string, unknown>>): unknown {
  let run: (...values: unknown[]) => unknown;
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- generating code is the point
    run = new Function(...Object.keys(given), source) as typeof run;
  } catch (cause) {
    if (!(cause instanceof EvalError)) throw cause;
    throw new HostError(
      "warpdevs generates code for each model, which is forbidden here. Allow 'unsafe-eval' in the page's Content " +
        'Security Policy, or start Node without --disallow-code-generation-from-strings',
      { cause },
    );
  }
  return run(...Object.values(given));
}
