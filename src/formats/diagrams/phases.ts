// What the drawing, the checks and the code all need to know of phases and arrows.
import { isGiven } from './checks/findings.js';
import type { AtomicDiagram, Phase, Transition } from './document.js';

export function phaseKind({ timeAdvance }: Phase): 'finite' | 'passive' | 'transient' {
  const time = isGiven(timeAdvance) ? Number(timeAdvance) : NaN;
  return time === Infinity ? 'passive' : time === 0 ? 'transient' : 'finite';
}

export function portOf(arrow: Transition): string | undefined {
  return arrow.kind === 'external' ? arrow.port : undefined;
}

/** The arrows that can be taken. The others always lose to one that is tried before them. */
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
    return tried.size < tried.add(guarded).size;
  });
}

/** In order of first appearance. */
export function groupBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.get(key)?.push(item) === undefined) groups.set(key, [item]);
  }
  return groups;
}
