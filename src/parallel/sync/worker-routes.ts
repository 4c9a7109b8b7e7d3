import type { FlatNetwork } from '../../core/kernel/layout/flat-network.js';
import { forEachCellLink } from '../../core/kernel/routing/cell-block.js';
import type { RemoteRoutes } from '../../core/kernel/routing/router.js';

/**
 * Tells one worker's router which routes lead to other workers. Each protocol extends it with its own way of sending
 * the messages on those routes.
 */
export abstract class WorkerRoutes implements RemoteRoutes {
  readonly targets: Int32Array;
  readonly hasRemoteReceivers: Uint8Array;
  owners!: Int32Array;
  /** For each route: its sender plus 1, or 0 if the router itself delivers its messages. */
  protected readonly senders: Int32Array;
  protected readonly receivers: Int32Array;

  /** The subclass must call `reroute`. */
  constructor(
    protected readonly network: FlatNetwork,
    readonly worker: number,
  ) {
    this.targets = new Int32Array(network.routeCount);
    this.senders = new Int32Array(network.routeCount);
    this.receivers = network.routes.receivers;
    this.hasRemoteReceivers = new Uint8Array(network.modelCount);
  }

  abstract sendNumber(route: number): void;
  abstract sendValue(route: number, value: unknown): void;
  abstract sendMirror(cell: number, peer: number, content: number | unknown[]): void;

  /** Changes the arrays in place, since the kernel's compiled code holds on to them. */
  reroute(owners: Int32Array): void {
    const { network, worker, senders, receivers, hasRemoteReceivers } = this;
    // Memory pages that are never written are not allocated, so the first call leaves the zeros alone.
    if (this.owners !== undefined) for (const column of [senders, hasRemoteReceivers]) column.fill(0);
    this.owners = owners;
    this.targets.set(network.routes.targets);
    this.forEachRoute(true, (route, sender) => owners[receivers[route]] !== worker && this.divert(route, sender));
    forEachCellLink(
      network.modelTable.kinds,
      owners,
      (cell) => (hasRemoteReceivers[cell] = +(owners[cell] === worker)),
    );
  }

  isRemote(route: number): boolean {
    return this.senders[route] !== 0;
  }

  /** The input that a route leads to. */
  inputOf(route: number): number {
    return this.targets[route] < 0 ? ~this.targets[route] : this.targets[route];
  }

  /** Takes a route away from the router. */
  protected divert(route: number, sender: number): void {
    this.targets[route] = ~this.inputOf(route);
    this.senders[route] = sender + 1;
    this.hasRemoteReceivers[sender] = 1;
  }

  /** Visits the routes that start on this worker, or else those that start on all others. */
  protected forEachRoute(isOwn: boolean, visit: (route: number, sender: number) => void): void {
    const { owners, worker, network } = this;
    const { firstRoute } = network.routes;
    const { firstOutput } = network.modelTable;
    for (let model = 0; model < owners.length; model++) {
      if ((owners[model] === worker) !== isOwn) continue;
      const end = firstRoute[firstOutput[model + 1]];
      for (let route = firstRoute[firstOutput[model]]; route < end; route++) visit(route, model);
    }
  }
}
