// In PythonPDEVS and in the textbook, a transition returns the new state and `output` returns the messages. Here such a
// function would do nothing, in silence. But a short arrow function such as `(s) => s.queue.shift()` returns something
// too, and is right, so a returned value is reported only if it looks like a state or an output.
import { isObject } from '../../copying/graph/object-graph.js';
import type { Atomic } from '../../modelling/atomic.js';
import { FUNCTION_NAMES, type FunctionName } from '../../modelling/behaviour.js';
import type { Warnings } from '../warnings.js';

/** The checks for each function. A few are enough, since a model that returns its state does so from the start. */
const MOST_CHECKS = 100;
/** The author of a function that takes from a list, or assigns to a field of `s`, knows how states are changed here. */
const CHANGES_STATE = /\.(shift|pop|splice)\(|\bs\.[\w$]+\s*(\+\+|--|[-+*/]?=(?!=))/;

/** Whether the function's text has a `return` with a value, or is an arrow with an expression. */
export function mayReturnValue(given: unknown): boolean {
  return /\breturn\b(?!\s*[;}]|\s+[\w$.]*KEEP_SCHEDULE\s*[;}])|^[^{]*=>\s*[^\s{]|\}\s*\)\s*=>\s*[^\s{]/.test(
    textOf(given),
  );
}

/** Warns if a function of one kind returns what looks like a new state or an output. */
export class ReturnedValues {
  /** By function. Generated code reports a value only while this is above 0. */
  readonly checksLeft = Object.fromEntries(FUNCTION_NAMES.map((name) => [name, MOST_CHECKS]));

  constructor(
    private readonly kernel: { warnings: Warnings },
    private readonly definition: Atomic,
  ) {}

  /** Checks what a function has just returned. The cursor `s` must still be on its model. */
  inspect(model: number, name: FunctionName, result: unknown, s: Record<string, unknown>): void {
    this.checksLeft[name]--;
    if (result === null || result === false || result === s) return;
    const { fields, outputs, functions } = this.definition;
    if (result instanceof Promise) {
      return this.kernel.warnings.add(model, 'promise', `its ${name} returned a promise, which nothing waits for`);
    }
    const isMistake = name === 'output' ? this.isOutput(result) : this.isState(result, s, textOf(functions[name]));
    if (!isMistake && (isEmpty(result) || mayHaveEffects(textOf(functions[name])))) return;
    const [field = 'count', port = 'name'] = [fields.at(0)?.name, outputs.entries.at(0)?.name];
    this.kernel.warnings.add(
      model,
      'returned value',
      `what its ${name} returns is ignored. To change the state, assign to it: internal(s) { s.${field} = …; }. ` +
        `To send, call the port: output(s, out) { out.${port}(…); }`,
    );
  }

  /** Whether `output` has returned messages. A list may come from a `map` that sends, but no other object can. */
  private isOutput(result: unknown): boolean {
    const output = this.definition.functions.output as () => void;
    const takesPorts = output.length > 1 || /\barguments\b|^[^)]*(\.\.\.|=[^>])/.test(textOf(output));
    return Array.isArray(result)
      ? !takesPorts && result.length > 0
      : result instanceof Map || keysOf(result).length > 0;
  }

  /**
   * Whether the result looks like a new state: it has only the state's keys or all of them, some value differs, and the
   * object has neither come out of the state nor gone into it.
   */
  private isState(result: unknown, s: Record<string, unknown>, text: string): boolean {
    const { fields, defaults } = this.definition;
    const names = fields.map(({ name }) => name);
    const keys = keysOf(result);
    const hasOnlyKnownKeys = keys.every((key) => names.includes(key) || Object.hasOwn(defaults, key));
    if (!hasOnlyKnownKeys && !names.every((name) => keys.includes(name))) return false;
    if (names.some((name) => s[name] === result) || CHANGES_STATE.test(text)) return false;
    return keys.some((key) => names.includes(key) && !Object.is((result as Record<string, unknown>)[key], s[key]));
  }
}

function keysOf(value: unknown): string[] {
  return isObject(value) && !ArrayBuffer.isView(value) && !Array.isArray(value) ? Object.keys(value) : [];
}

function isEmpty(value: unknown): boolean {
  return isObject(value) && Object.keys(value).length === 0;
}

function textOf(given: unknown): string {
  return Function.prototype.toString.call(given);
}

/** This is false only if the body neither assigns nor calls, other than to declare a variable or to calculate. */
function mayHaveEffects(text: string): boolean {
  const body = text
    .slice(text.search(/\)|=>/) + 1)
    .replace(/\b(Math\.\w+|String|Number|if|return|switch)\s*\(|\b(const|let|var)\s[^=;]*=/g, '');
  return /[^=!<>]=(?![=>])|(<<|>>)=|\+\+|--|\bdelete\b|[\w$\])]\s*(\?\.)?[(`]|\[native code\]/.test(body);
}
