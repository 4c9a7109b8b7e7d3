import type { CopyChoice } from '../copying/choices.js';
import { Journey, type Treatment } from './message-transforms.js';
import { isAtomic, type Link, type Terminal } from './model-node.js';

export interface Route {
  /** An input of an atomic model. */
  readonly target: Terminal;
  readonly treatment: Treatment;
}

/** Visits each port that a message from `start` would pass, itself first, in the order of delivery. */
export function follow(start: Terminal, visit: (terminal: Terminal, journey: Journey) => void): void {
  const open: { from: Terminal; links: Iterator<Link>; journey: Journey }[] = [];
  const enter = (from: Terminal, journey: Journey): void => {
    visit(from, journey);
    open.push({ from, links: from.links()[Symbol.iterator](), journey });
  };
  enter(start, new Journey());
  while (open.length > 0) {
    const { from, links, journey } = open[open.length - 1];
    const next = links.next();
    if (next.done === true) {
      open.pop();
      continue;
    }
    const [to, transfer] = next.value;
    const copy = isAtomic(from.part) ? undefined : from.port.copy;
    enter(to, copy === undefined && transfer === undefined ? journey : journey.continuedBy({ copy, transfer }));
  }
}

/** `visit` also sees the ports on the way. */
export function routesFrom(start: Terminal, copy: CopyChoice, visit?: (terminal: Terminal) => void): Route[] {
  const routes: Route[] = [];
  follow(start, (target, journey) => {
    visit?.(target);
    if (!target.isInput || !isAtomic(target.part)) return;
    routes.push({ target, treatment: journey.treatment(start.port, target.port, copy) });
  });
  return routes;
}
