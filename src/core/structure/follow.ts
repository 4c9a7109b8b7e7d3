import type { CopyChoice } from '../copying/choices.js';
import { CouplingPath, type MessageTransform } from './message-transforms.js';
import { isAtomic, type Link, type PortNode } from './model-node.js';

/** One way from a port to an input of an atomic model, through any number of couplings. */
export interface Route {
  /** An input of an atomic model. */
  readonly target: PortNode;
  readonly transform: MessageTransform;
}

/** Visits each port that a message from `start` would pass, itself first, in the order of delivery. */
export function follow(start: PortNode, visit: (portNode: PortNode, path: CouplingPath) => void): void {
  const open: { from: PortNode; links: Iterator<Link>; path: CouplingPath }[] = [];
  const enter = (from: PortNode, path: CouplingPath): void => {
    visit(from, path);
    open.push({ from, links: from.links()[Symbol.iterator](), path });
  };
  enter(start, new CouplingPath());
  while (open.length > 0) {
    const { from, links, path } = open[open.length - 1];
    const next = links.next();
    if (next.done === true) {
      open.pop();
      continue;
    }
    const [to, transfer] = next.value;
    const copy = isAtomic(from.owner) ? undefined : from.port.copy;
    enter(to, copy === undefined && transfer === undefined ? path : path.continuedBy({ copy, transfer }));
  }
}

/** The routes that start at a port. `visit` is called for every port on the way. */
export function routesFrom(start: PortNode, copy: CopyChoice, visit?: (portNode: PortNode) => void): Route[] {
  const routes: Route[] = [];
  follow(start, (target, path) => {
    visit?.(target);
    if (!target.isInput || !isAtomic(target.owner)) return;
    routes.push({ target, transform: path.transform(start.port, target.port, copy) });
  });
  return routes;
}
