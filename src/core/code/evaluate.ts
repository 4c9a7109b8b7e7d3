import { HostError } from '../errors.js';
import { textOf, type Code } from './builder.js';

/** Even at three bytes each, this many characters leave room for the rest of a file's name. */
const LONGEST_NAME = 64;
/** All but letters, digits, `_` and `-`. The ranges cover the common scripts, and compile faster than `\p{L}`. */
const UNSAFE = /[^\w\u00c0-\u167f\u1e00-\u1fff\u3040-\ud7ff-]+/g;

/** What a piece of generated code is for. */
export interface Subject {
  /** The user's name for it, which may be any text. */
  readonly name: string;
  /** Plain words that tell it from other code for the same name. */
  readonly tags: readonly string[];
  /** A sentence for whoever reads the code. */
  readonly description: string;
  /** The object that the code is for. Code with an owner shares no compiled function with other code of the same text. */
  readonly owner?: object;
}

/** A function that has been generated. */
export interface GeneratedCode {
  /** What stack traces and profiles call it, after `warpdevs:`. */
  readonly label: string;
  readonly description: string;
  readonly parameters: readonly string[];
  readonly body: string;
}

let listener: ((code: GeneratedCode, owner: object | undefined) => void) | undefined;
let serial = 0;

/** Sets the function that is shown all code that this thread generates, before that code runs. */
export function setCodeListener(next: typeof listener): void {
  listener = next;
}

/** A form of a user's name that is safe in a comment, a stack trace and a file's name. */
export function safeName(name: string): string {
  return name.replace(UNSAFE, '_').slice(0, LONGEST_NAME);
}

/** Runs `code` in strict mode, as the body of a function whose parameters are the names in `given`. */
export function evaluate(subject: Subject, code: Code, given: object): unknown {
  const label = [safeName(subject.name), ...subject.tags].join('.');
  const parameters = Object.keys(given);
  const body = `'use strict';\n${textOf(code)}`;
  listener?.({ label, description: subject.description, parameters, body }, subject.owner);
  // V8 finds compiled functions by their text, which the serial number makes unique.
  const source = `${body}\n// ${subject.owner === undefined ? 0 : ++serial}\n//# sourceURL=warpdevs:${label}`;
  let run: (...values: unknown[]) => unknown;
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- generating code is the point
    run = new Function(...parameters, source) as typeof run;
  } catch (cause) {
    if (!(cause instanceof EvalError)) throw cause;
    throw new HostError(
      "warpdevs generates code for each model, which is forbidden here. Allow 'unsafe-eval' in the page's Content " +
        'Security Policy, or start Node without --disallow-code-generation-from-strings',
      { cause },
    );
  }
  return run(...(Object.values(given) as unknown[]));
}
