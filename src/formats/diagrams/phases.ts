// Facts about phases and transitions that the drawing, the checks and the code generator share. A transition is drawn
// as an arrow from one phase to another, and is called an arrow throughout this folder.
import { addIfNew } from '../sets.js';
import { isGiven, type AtomicDiagram, type Phase, type Transition } from './document.js';

/** A phase is passive if its time advance is the constant Infinity, and transient if it is the constant 0. */
export function phaseKind({ timeAdvance }: Phase): 'finite' | 'passive' | 'transient' {
  const time = isGiven(timeAdvance) ? Number(timeAdvance) : NaN;
  return time === Infinity ? 'passive' : time === 0 ? 'transient' : 'finite';
}

/** The input port of an external arrow, if it names one. */
export function portOf(arrow: Transition): string | undefined {
  return arrow.kind === 'external' ? arrow.port : undefined;
}

/**
 * Leaves out the arrows that can never be taken, because another is tried first and applies whenever they do. An
 * external arrow without a port is tried before those with a port. Otherwise arrows are tried in the order of the
 * document.
 */
export function usableArrows({ transitions }: AtomicDiagram): Transition[] {
  const caseOf = (arrow: Transition, port?: string): string => JSON.stringify([arrow.kind, arrow.from, port]);
  const alwaysTaken = new Set(
    transitions.filter((arrow) => portOf(arrow) === undefined && !isGiven(arrow.guard)).map((arrow) => caseOf(arrow)),
  );
  const tried = new Set<string>();
  return transitions.filter((arrow) => {
    const port = portOf(arrow);
    const own = caseOf(arrow, port);
    const guarded = own + (arrow.guard?.trim() ?? '');
    if (tried.has(own) || (port !== undefined && alwaysTaken.has(caseOf(arrow)))) return false;
    return addIfNew(tried, guarded);
  });
}

/** Groups items by a key. The groups are in the order in which their keys first appear. */
export function groupBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group === undefined) groups.set(key, [item]);
    else group.push(item);
  }
  return groups;
}
