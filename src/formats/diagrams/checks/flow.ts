// Checks the graph of phases and arrows of an atomic diagram. It finds unreachable phases, arrows that are never taken,
// inputs that no arrow handles, and cycles of transient phases, in which simulated time would stop. Guards are not
// evaluated: each is assumed to be true at some times. So a cycle is an error only if no arrow leaves it, and otherwise
// a warning.
import { show } from '../../../core/errors.js';
import { isGiven, type AtomicDiagram, type Phase, type Transition } from '../document.js';
import { member } from '../language/spelling.js';
import { groupBy, phaseKind, portOf, usableArrows } from '../phases.js';
import type { Findings } from './findings.js';

/** Arrows by the id of the phase that they leave. */
type Arrows = ReadonlyMap<string, readonly Transition[]>;

export function checkFlow(diagram: AtomicDiagram, findings: Findings): void {
  const { phases } = diagram;
  const arrows = takenArrows(diagram, findings);
  const internal = bySource(arrows.filter(({ kind }) => kind === 'internal'));
  const reached = reachedFrom(phases[0], bySource(arrows)).add(phases[0].id);
  for (const phase of phases) {
    if (!reached.has(phase.id)) {
      findings.warn([phase], 'unreachable-phase', `no arrows lead from ${show(phases[0].name)} to ${show(phase.name)}`);
    }
    if (phaseKind(phase) === 'finite' && !internal.has(phase.id)) {
      findings.warn([phase], 'dead-end', `no internal arrow leaves ${show(phase.name)}, so it starts again as it ends`);
    }
  }
  checkTransientCycles(phases, internal, findings);
  const needs = arrows.flatMap((arrow) =>
    ['guard', 'action'].flatMap((field) => [...(findings.codeAt(arrow, field)?.needs ?? [])]),
  );
  const read = new Set(needs);
  const handled = new Set(arrows.map(portOf));
  // An external arrow that has no port, and reads no particular input, reacts to every input.
  const takesAny = arrows.some(
    (arrow) =>
      arrow.kind === 'external' &&
      arrow.port === undefined &&
      ['guard', 'action'].every((field) => findings.codeAt(arrow, field)?.needs.has('inputs') !== true),
  );
  for (const input of diagram.inputs) {
    if (takesAny || handled.has(input.name) || read.has(member('inputs', input.name))) continue;
    findings.warn([input], 'unhandled-input', `no arrow handles the input ${show(input.name)}, so it is ignored`);
  }
}

/** Returns the arrows that can be taken, and warns of the others. */
function takenArrows(diagram: AtomicDiagram, findings: Findings): Transition[] {
  const usable = new Set(usableArrows(diagram));
  const passive = new Set(diagram.phases.filter((phase) => phaseKind(phase) === 'passive').map(({ id }) => id));
  return diagram.transitions.filter((arrow) => {
    if (arrow.kind === 'external' && arrow.keepSchedule && passive.has(arrow.from) !== passive.has(arrow.to)) {
      findings.error(
        [arrow, 'keepSchedule'],
        'type',
        'no schedule can be kept between a passive phase and another kind',
      );
    }
    const isNeverDue = arrow.kind !== 'external' && passive.has(arrow.from);
    if (usable.has(arrow) && !isNeverDue) return true;
    const reason = isNeverDue ? 'a passive phase never ends' : 'another is tried first, and applies whenever it does';
    findings.warn([arrow], 'never-taken', `this arrow is never taken: ${reason}`);
    return false;
  });
}

/** A cycle here is a strongly connected component of the transient phases. It is reported once, at its first phase. */
function checkTransientCycles(phases: readonly Phase[], internal: Arrows, findings: Findings): void {
  const transient = phases.filter((phase) => phaseKind(phase) === 'transient');
  const within: Arrows = new Map(transient.map(({ id }) => [id, internal.get(id) ?? []]));
  const reach = new Map(transient.map((phase) => [phase.id, reachedFrom(phase, within)]));
  for (const phase of transient) {
    const cycle = transient.filter(({ id }) => reach.get(phase.id)?.has(id) && reach.get(id)?.has(phase.id));
    const exits = cycle
      .flatMap(({ id }) => within.get(id) ?? [])
      .filter(({ to }) => !cycle.some(({ id }) => id === to));
    const names = cycle.map(({ name }) => show(name)).join(', ');
    const own = within.get(phase.id) ?? [];
    if (own.length === 0) {
      findings.error([phase], 'transient-cycle', `no internal arrow leaves ${show(phase.name)}, so time would stop`);
    } else if (cycle[0] === phase && exits.length === 0) {
      findings.error([phase], 'transient-cycle', `nothing leaves the cycle of transient phases ${names}`);
    } else if (cycle[0] === phase) {
      findings.warn(
        [phase],
        'transient-cycle',
        `time stops unless a guard ends the cycle of transient phases ${names}`,
      );
    } else if (cycle.length === 0 && own.every(({ guard }) => isGiven(guard))) {
      findings.warn(
        [phase],
        'transient-cycle',
        `time stops if none of the guards that leave ${show(phase.name)} holds`,
      );
    }
  }
}

function bySource(arrows: readonly Transition[]): Arrows {
  return groupBy(arrows, ({ from }) => from);
}

/** The phases that can be reached from `start` by one arrow or more. */
function reachedFrom(start: Phase, arrows: Arrows): Set<string> {
  const reached = new Set(arrows.get(start.id)?.map(({ to }) => to));
  // Iterating over a set also visits the items that are added meanwhile.
  for (const id of reached) for (const { to } of arrows.get(id) ?? []) reached.add(to);
  return reached;
}
