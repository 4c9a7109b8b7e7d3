import { statSync } from 'node:fs';
import { show, UsageError } from '../core/errors.js';
import type { Interrupt } from '../simulation/options/types.js';
import { readLines, type Line } from './reading/text-lines.js';

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/**
 * Reads a file of `time port value` lines, for the `interrupts` option of a simulation. The file is read only as far as
 * the run has come.
 */
export function interruptFile(path: string): Iterable<Interrupt> {
  if (statSync(path, { throwIfNoEntry: false }) === undefined) {
    throw new UsageError(`There is no interrupt file ${path}`);
  }
  return {
    *[Symbol.iterator]() {
      for (const { text, place } of readLines(path)) {
        const [, time, rest] = /^(\S+)\s*(.*)$/s.exec(text) as string[];
        if (!NUMBER.test(time)) {
          throw new UsageError(`${place}: expected "time port value", with a time such as 2.5, not ${show(time)}`);
        }
        yield { time: Number(time), ...parseInterrupt({ text: rest, place }) };
      }
    },
  };
}

/** Parses `port value`. The port is an input of the root model, or a model's path, a dot and one of its inputs. */
export function parseInterrupt({ text, place }: Line): Omit<Interrupt, 'time'> {
  const [, port, value] = /^(\S+)\s+(.+)$/s.exec(text) ?? [];
  if (port === undefined) throw new UsageError(`${place}: expected a port and a value, not ${show(text)}`);
  const dot = port.lastIndexOf('.');
  return { path: port.slice(0, Math.max(0, dot)), input: port.slice(dot + 1), value: parseValue(value, place), place };
}

/** Reads a value as a number, or else as JSON, or else as plain text. */
export function parseValue(text: string, place: string): unknown {
  if (NUMBER.test(text)) return Number(text);
  try {
    return JSON.parse(text);
  } catch (cause) {
    if (!/^["[{]/.test(text)) return text;
    throw new UsageError(`${place}: the value starts like JSON, but is none: ${show(text)}`, { cause });
  }
}
