import type { CopyChoice } from '../copying/choices.js';
import { CouplingPath, type MessageTransform } from './message-transforms.js';
import { isAtomic, type Link, type PortNode } from './model-node.js';

export interface Route {
  /** An input of an atomic model. */
  readonly target: PortNode;
  readonly transform: MessageTransform;
}

/** Visits each port that a message from `start` would pass, itself first, in the order of delivery. */
export function follow(start: PortNode, visit: (terminal: PortNode, journey: CouplingPath) => void): void {
  const open: { from: PortNode; links: Iterator<Link>; journey: CouplingPath }[] = [];
  const enter = (from: PortNode, journey: CouplingPath): void => {
    visit(from, journey);
    open.push({ from, links: from.links()[Symbol.iterator](), journey });
  };
  enter(start, new CouplingPath());
  while (open.length > 0) {
    const { from, links, journey } = open[open.length - 1];
    const next = links.next();
    if (next.done === true) {
      open.pop();
      continue;
    }
    const [to, transfer] = next.value;
    const copy = isAtomic(from.owner) ? undefined : from.port.copy;
    enter(to, copy === undefined && transfer === undefined ? journey : journey.continuedBy({ copy, transfer }));
  }
}

/** `visit` also sees the ports on the way. */
export function routesFrom(start: PortNode, copy: CopyChoice, visit?: (terminal: PortNode) => void): Route[] {
  const routes: Route[] = [];
  follow(start, (target, journey) => {
    visit?.(target);
    if (!target.isInput || !isAtomic(target.owner)) return;
    routes.push({ target, transform: journey.transform(start.port, target.port, copy) });
  });
  return routes;
}
