// The variables of a Value Change Dump (IEEE 1364), and their values.
import type { ModelShape } from '../../kernel/observing/events.js';
import { distinctIdentifiers } from './identifiers.js';

export interface Signal {
  readonly code: string;
  readonly type: 'real' | 'integer' | 'wire';
  readonly bits: number;
  readonly choices?: readonly string[];
  /** The text of the latest change, so that a field that stays the same is not written again. */
  latest: string;
}

/** The signals of one model, by the name of their port or field. */
export type Signals = Record<'inputs' | 'outputs' | 'state', Map<string, Signal>>;

interface Variable extends Pick<Signal, 'type' | 'bits' | 'choices'> {
  readonly group: keyof Signals;
  readonly name: string;
}

const FIRST_CHARACTER = 37;
const CHARACTERS = 90;

/** Returns the short code of a variable. Codes avoid `$` and `#`, with which keywords and times begin. */
export function codeFor(number: number): string {
  const last = String.fromCharCode(FIRST_CHARACTER + (number % CHARACTERS));
  return number < CHARACTERS ? last : codeFor(Math.floor(number / CHARACTERS) - 1) + last;
}

/** Returns the signals of a model, and the text that declares them. */
export function declare(shape: ModelShape, portBits: number, nextCode: () => string): [Signals, string] {
  const variables = variablesOf(shape, portBits);
  const references = distinctIdentifiers(
    variables.map(({ name }) => name),
    (index) => variables[index].group,
  );
  const signals: Signals = { inputs: new Map(), outputs: new Map(), state: new Map() };
  let text = '';
  variables.forEach(({ group, name, type, bits, choices }, index) => {
    const code = nextCode();
    signals[group].set(name, { code, type, bits, choices, latest: '' });
    if (choices !== undefined) {
      const legend = distinctIdentifiers(choices).map((choice, at) => `${at}=${choice}`);
      text += `$comment ${legend.join(' ')} $end\n`;
    }
    text += `$var ${type} ${bits} ${code} ${references[index]} $end\n`;
  });
  return [signals, text];
}

function variablesOf(shape: ModelShape, portBits: number): Variable[] {
  const variables: Variable[] = [];
  for (const group of ['inputs', 'outputs'] as const) {
    for (const { name, isNumeric } of shape[group]) {
      variables.push({ group, name, type: isNumeric ? 'real' : 'wire', bits: isNumeric ? 64 : portBits });
    }
  }
  const group = 'state';
  for (const { name, type, choices } of shape.fields) {
    if (type === 'number') variables.push({ group, name, type: 'real', bits: 64 });
    else if (type === 'int32') variables.push({ group, name, type: 'integer', bits: 32 });
    else if (type !== 'value') {
      variables.push({ group, name, type: 'wire', bits: ((choices?.length ?? 2) - 1).toString(2).length, choices });
    }
  }
  return variables;
}

/** Returns the line that sets a signal. A value that does not fit is written as `x`, for unknown. */
export function changeOf({ code, type, bits, choices }: Signal, value: unknown): string {
  if (type === 'real') {
    return `r${Number.isFinite(value) ? String(value) : String(value).replace('Infinity', 'inf').toLowerCase()} ${code}\n`;
  }
  const digits = digitsOf(choices?.indexOf(value as string) ?? value, bits);
  return bits === 1 ? `${digits}${code}\n` : `b${digits} ${code}\n`;
}

function digitsOf(value: unknown, bits: number): string {
  if (typeof value === 'string') {
    const digits = /^b?([01xz]+)$/i.exec(value)?.[1].toLowerCase() ?? 'x';
    return digits.length <= bits ? digits : 'x';
  }
  if (!(typeof value === 'boolean' || typeof value === 'bigint' || Number.isInteger(value))) return 'x';
  const whole = BigInt(value as number);
  const unsigned = BigInt.asUintN(bits, whole);
  return unsigned === whole || BigInt.asIntN(bits, whole) === whole ? unsigned.toString(2) : 'x';
}
