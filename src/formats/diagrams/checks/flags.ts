// Checks the select flags of a coupled diagram, which define its Classic DEVS tie breaker. A flag lists components in
// order of priority, and a tie is settled by the shortest flag that lists all of the tied components. Every possible
// tie is therefore settled exactly if one flag lists all the components that can be imminent.
import { show } from '../../../core/errors.js';
import { addIfNew } from '../../sets.js';
import type { CoupledDiagram } from '../document.js';
import type { CheckedComponent } from './components.js';
import type { Findings } from './findings.js';

const MOST_NAMED = 5;

export function checkFlags(
  { select }: CoupledDiagram,
  parts: ReadonlyMap<string, CheckedComponent>,
  findings: Findings,
): void {
  const sets = new Set<string>();
  for (const flag of select) {
    const { components } = flag;
    components.forEach((id, index) => {
      if (parts.has(id)) return;
      findings.error([flag, 'components', index], 'unknown-name', `there is no component with the id ${show(id)}`);
    });
    if (components.length < 2 || new Set(components).size < components.length) {
      findings.error([flag], 'flag', 'a flag lists two or more components, each of them once');
    } else if (!addIfNew(sets, components.toSorted().join())) {
      findings.error([flag], 'flag', 'an earlier flag is for the same components');
    }
  }
  const active = [...parts.values()].filter(({ extent }) => !extent.isPassive).map(({ component }) => component);
  const flags = select.map(({ components }) => new Set(components));

  const isSettled = (tie: typeof active): boolean =>
    tie.length < 2 || flags.some((flag) => tie.every(({ id }) => flag.has(id)));
  if (isSettled(active)) return;
  // The warning names one tie that is not settled: the shortest prefix of the components that no flag covers, or if
  // possible just two components from it.
  let covering = flags;
  const last = active.findIndex(
    ({ id }, index) => (covering = covering.filter((flag) => flag.has(id))).length === 0 && index > 0,
  );
  const partner = active.slice(0, last).find((other) => !isSettled([other, active[last]]));
  const tie = partner === undefined ? active.slice(0, last + 1) : [partner, active[last]];
  const names = tie.slice(0, MOST_NAMED).map(({ name }) => show(name));
  const who = `${names.join(', ')}${tie.length > MOST_NAMED ? ', …' : ''}`;
  const reason = `no flag settles a tie of ${who}, so in Classic DEVS ${names[0]} wins because it is listed first`;
  findings.warn([active[last]], 'unsettled-tie', reason);
}
