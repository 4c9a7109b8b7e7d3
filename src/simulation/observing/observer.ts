import { areEqual } from '../../core/copying/equality.js';
import { plainCopy } from '../../core/copying/plain-copy.js';
import { attempt, ModelError, show } from '../../core/errors.js';
import type { CoupledPort, PortEvent, TraceEvent, WatchList } from '../../core/kernel/observing/events.js';
import { Atomic } from '../../core/modelling/atomic.js';
import { isShown } from '../../core/modelling/fields.js';
import { splitLabel } from '../../core/modelling/port-list.js';
import { hint } from '../../core/names.js';
import { isAtomic, type ModelNode } from '../../core/structure/model-node.js';
import { PathPatterns } from '../../core/structure/path-patterns.js';
import { checkNames, demand } from '../options/checks.js';

/** What to observe, by name. The name of a port array stands for all its ports. */
export interface Selection {
  /** The state fields whose values are reported. */
  readonly fields?: readonly string[];
  /** The inputs whose messages are reported. */
  readonly inputs?: readonly string[];
  /** The outputs whose messages are reported. */
  readonly outputs?: readonly string[];
}

/** A message at a port, or a field's new value. The value is a copy, with instances of classes as plain objects. */
export interface Observation {
  /** The simulated time. */
  readonly time: number;
  /** The number of the step within that instant, from 1. Before the first step it is 0. */
  readonly step: number;
  /** The dotted path of the model. */
  readonly path: string;
  /** What was observed. */
  readonly of: 'field' | 'input' | 'output';
  /** The name of the field or the port. */
  readonly name: string;
  /** The field's value, or the message. */
  readonly value: unknown;
}

const GROUPS = ['fields', 'inputs', 'outputs'] as const;

export function checkSelection(selection: Selection, callback: unknown): void {
  checkNames('observe()', selection, GROUPS);
  for (const group of GROUPS) {
    const names: unknown = selection[group] ?? [];
    demand(Array.isArray(names) && names.every((name) => typeof name === 'string'), group, 'a list of names', names);
  }
  demand(typeof callback === 'function', 'The observer', 'a function', callback);
}

/** Checks a selection, and says what kernels must record for it. A changing structure may yet gain what it lacks. */
export function planObservation(root: ModelNode, pattern: string, selection: Selection, mayChange: boolean): WatchList {
  const parts = mayChange
    ? (attempt(() => PathPatterns.resolve(root, pattern)) ?? [])
    : PathPatterns.resolve(root, pattern);
  const isOpen = mayChange && (parts.length === 0 || pattern.includes('*'));
  for (const group of isOpen ? [] : mayChange ? (['fields'] as const) : GROUPS) {
    checkSelected(parts, pattern, group, selection[group] ?? []);
  }
  const coupledPorts = [true, false].flatMap((isInput) =>
    ((isInput ? selection.inputs : selection.outputs) ?? []).map((label): CoupledPort => ({
      path: pattern,
      isInput,
      label,
    })),
  );
  return {
    patterns: isOpen || parts.some(isAtomic) ? [pattern] : [],
    coupledPorts: isOpen || !parts.every(isAtomic) ? coupledPorts : [],
  };
}

function checkSelected(
  parts: readonly ModelNode[],
  pattern: string,
  group: (typeof GROUPS)[number],
  names: readonly string[],
): void {
  const namesIn = (part: ModelNode): string[] => {
    if (group !== 'fields') return part.portNodes(group === 'inputs').map(({ label }) => label);
    const fields = part.definition instanceof Atomic ? part.definition.fields : [];
    return fields.filter(isShown).map(({ name }) => name);
  };
  for (const name of names) {
    if (parts.some((part) => namesIn(part).some((label) => selects([name], label)))) continue;
    throw new ModelError(
      `${show(pattern)} has no ${group.slice(0, -1)} ${show(name)} to observe. ${hint(name, namesIn(parts[0]))}`,
    );
  }
}

function selects(names: readonly string[] | undefined, label: string): boolean {
  return names !== undefined && (names.includes(label) || names.includes(splitLabel(label)[0]));
}

/** Turns the events of the models that a pattern covers into observations. */
export class Observer {
  private readonly depth: number;
  /** The latest state of each model, by path, to tell which fields have changed. */
  private readonly states = new Map<string, TraceEvent['state']>();

  constructor(
    pattern: string,
    private readonly selection: Selection,
    private readonly callback: (observation: Observation) => void,
  ) {
    this.depth = pattern.split('.').length;
  }

  event({ time, step, path, kind, inputs, outputs, state }: TraceEvent): void {
    const { selection, states } = this;
    if (path.split('.').length !== this.depth) return;
    if (kind === 'removed') return void states.delete(path);
    for (const [of, ports, names] of [
      ['output', outputs, selection.outputs],
      ['input', inputs, selection.inputs],
    ] as const) {
      for (const [name, messages] of Object.entries(ports)) {
        if (selects(names, name)) for (const value of messages) this.tell({ time, step, path, of, name, value });
      }
    }
    const before = kind === 'initial' ? undefined : states.get(path);
    if (selection.fields !== undefined) states.set(path, state);
    for (const name of selection.fields ?? []) {
      if (!Object.hasOwn(state, name) || (before !== undefined && areEqual(before[name], state[name]))) continue;
      this.tell({ time, step, path, of: 'field', name, value: state[name] });
    }
  }

  private tell(observation: Observation): void {
    this.callback({ ...observation, value: plainCopy(observation.value) });
  }

  portEvent({ time, step, path, isInput, label, value }: PortEvent): void {
    this.tell({ time, step, path, of: isInput ? 'input' : 'output', name: label, value });
  }
}
