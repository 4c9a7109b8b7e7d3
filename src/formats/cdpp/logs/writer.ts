// Tracers that write CD++'s log files and output files.
import { productOf } from '../../../../native-free/columns.js';
import type { TraceEvent } from '../../../core/kernel/observing/events.js';
import { cellAt } from '../../../core/modelling/composition/lattice.js';
import { spellTime } from '../../../files/reading/clock-time.js';
import type { Tracer, Write } from '../../../core/tracing/tracer.js';
import { valueToText } from '../../../core/tracing/value-text.js';
import { OUTPUTS_NAME } from '../atomics/implicit-models.js';
import { EVENTS_PREFIX } from '../network.js';
import { spellValue } from '../rules/runtime.js';
import { walk, type CoupledGroup, type Outline } from '../structure/outline.js';

const VALUE_WIDTH = 12;
const DECIMALS = 5;

/** A model with the number by which a log names it. */
export interface LoggedModel {
  readonly outline: Outline;
  readonly path: string;
  readonly id: number;
  readonly parent: LoggedModel | undefined;
}

/** Numbers the models depth first, from 1. The cells of a space take the numbers that follow the space's own. */
export function loggedModelsOf(top: CoupledGroup): LoggedModel[] {
  const models = new Map<Outline | undefined, LoggedModel>();
  let id = 1;
  for (const { outline, path, parent } of walk(top)) {
    models.set(outline, { outline, path, id, parent: models.get(parent) });
    id += 1 + (outline.kind === 'space' ? productOf(outline.shape) : 0);
  }
  return [...models.values()];
}

/** Formats the number of a model as logs show it. */
export function spellId(id: number): string {
  return String(id).padStart(2, '0');
}

/**
 * Writes the input ("X") and output ("Y") messages of atomic models and cells. Without `only`, it writes all of them in
 * the classic layout. With `only`, it writes the messages of that coupled model, as CD++ 4.1 does in a file for each
 * model.
 */
export function logTracer(models: readonly LoggedModel[], write: Write, only?: LoggedModel): Tracer {
  const byPath = new Map(models.map((model) => [model.path, model]));
  const label = (model: LoggedModel | undefined): string =>
    model === undefined ? `${only ? 'ParallelRoot' : 'Root'}(00)` : `${model.outline.name}(${spellId(model.id)})`;
  const line = (kind: string, time: number, from: string, port: string, value: unknown, to: string): void => {
    const fields = `${kind} / ${spellTime(time, only !== undefined)} / ${from} / ${port} / ${spellMessage(value, (number) => number.toFixed(DECIMALS)).padStart(VALUE_WIDTH)}`;
    write(only === undefined ? `Mensaje ${fields} para ${to}\n` : `0 / L / ${fields} / ${to}\n`);
  };
  const [top] = models;
  const event = ({ time, path, inputs, outputs }: TraceEvent): void => {
    const isForTop = (only ?? top) === top;
    if (path === OUTPUTS_NAME && isForTop) {
      for (const [port, value] of outputsIn(inputs)) line('Y', time, label(top), port, value, label(undefined));
    }
    if (path.startsWith(EVENTS_PREFIX) && isForTop) {
      for (const value of outputs.message ?? []) {
        line('X', time, label(undefined), path.slice(EVENTS_PREFIX.length), value, label(top));
      }
    }
    const [, outer = '', cell] = /^(?:(.*)\.)?cell_([\d_]+)$/s.exec(path) ?? [];
    const own = byPath.get(path);
    const parent = own?.parent ?? (cell === undefined ? undefined : byPath.get(outer));
    if (parent === undefined || (only ?? parent) !== parent) return;
    const name = own === undefined ? cellLabel(parent, cell.split('_').map(Number)) : label(own);
    for (const [port, values] of Object.entries(outputs)) {
      for (const value of values) line('Y', time, name, port, value, label(parent));
    }
    for (const [port, values] of Object.entries(inputs)) {
      for (const value of values) line('X', time, label(parent), port, value, name);
    }
  };
  return { name: 'CD++ log', models: only === undefined ? undefined : [only.path], event };
}

/** Writes the outputs of the top model as lines of `time port value`, with all digits of each value. */
export function outputTracer(top: CoupledGroup, write: Write): Tracer {
  return {
    name: 'CD++ outputs',
    models: top.outputs.length === 0 ? [] : [OUTPUTS_NAME],
    event({ time, inputs }) {
      for (const [port, value] of outputsIn(inputs)) {
        write(`${spellTime(time, false)} ${port} ${spellMessage(value, String)}\n`);
      }
    },
  };
}

function outputsIn(inputs: TraceEvent['inputs']): readonly (readonly [string, unknown])[] {
  return (inputs.output ?? []) as [string, unknown][];
}

function cellLabel({ outline, id }: LoggedModel, place: readonly number[]): string {
  const cell = outline.kind === 'space' ? cellAt(place, outline.shape) : 0;
  return `${outline.name}(${place.join()})(${spellId(id + 1 + cell)})`;
}

/** Formats a CD++ value as CD++ does. Any other message, which a user's class may send, is put on one line. */
function spellMessage(value: unknown, spellNumber: (number: number) => string): string {
  const isValue =
    typeof value === 'number' || (Array.isArray(value) && value.every((item) => typeof item === 'number'));
  return isValue ? spellValue(value, spellNumber) : valueToText(value).replace(/\s+/g, ' ');
}
