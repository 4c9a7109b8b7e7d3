// The variables of a Value Change Dump (IEEE 1364), and their values.
import type { ModelShape } from '../kernel/watching/events.js';

export interface Signal {
  readonly code: string;
  readonly type: 'real' | 'integer' | 'wire';
  readonly bits: number;
  readonly choices?: readonly string[];
  /** Its latest change, so that a field that stays the same is not written again. */
  latest: string;
}

/** By name. */
export type Signals = Record<'inputs' | 'outputs' | 'state', Map<string, Signal>>;

const FIRST_CHARACTER = 37;
const CHARACTERS = 90;

/** Codes avoid `$` and `#`, with which keywords and times begin. */
export function codeFor(number: number): string {
  const last = String.fromCharCode(FIRST_CHARACTER + (number % CHARACTERS));
  return number < CHARACTERS ? last : codeFor(Math.floor(number / CHARACTERS) - 1) + last;
}

export function identifier(name: string): string {
  return name.replace(/\W+$/, '').replace(/\W/g, '_') || '_';
}

/** Returns the signals, and their declarations. */
export function declare(shape: ModelShape, portBits: number, nextCode: () => string): [Signals, string] {
  const signals: Signals = { inputs: new Map(), outputs: new Map(), state: new Map() };
  const taken = new Set<string>();
  let text = '';
  const add = (
    group: keyof Signals,
    name: string,
    type: Signal['type'],
    bits: number,
    choices?: readonly string[],
  ): void => {
    let reference = identifier(name);
    while (taken.has(reference)) reference += `_${group}`;
    taken.add(reference);
    const code = nextCode();
    signals[group].set(name, { code, type, bits, choices, latest: '' });
    if (choices !== undefined) {
      text += `$comment ${choices.map((choice, index) => `${index}=${identifier(choice)}`).join(' ')} $end\n`;
    }
    text += `$var ${type} ${bits} ${code} ${reference} $end\n`;
  };
  for (const group of ['inputs', 'outputs'] as const) {
    for (const { name, isNumeric } of shape[group]) {
      add(group, name, isNumeric ? 'real' : 'wire', isNumeric ? 64 : portBits);
    }
  }
  for (const { name, type, choices } of shape.fields) {
    if (type === 'number') add('state', name, 'real', 64);
    else if (type === 'int32') add('state', name, 'integer', 32);
    else if (type !== 'value') add('state', name, 'wire', ((choices?.length ?? 2) - 1).toString(2).length, choices);
  }
  return [signals, text];
}

/** What does not fit is unknown, `x`. */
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
