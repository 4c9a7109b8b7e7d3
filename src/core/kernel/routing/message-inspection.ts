import { explainLoss, findLoss } from '../../copying/losses.js';
import { show } from '../../errors.js';
import { routesFrom } from '../../structure/follow.js';
import type { Network } from '../layout/network.js';
import type { Warnings } from '../warnings.js';
import type { RemoteRoutes } from './router.js';

const FIRST_INSPECTED = 256;
/** This is a prime, so that the samples do not coincide with a cycle of the model. */
const LATER_INTERVAL = 251;
const MOST_OBJECTS = 100;

/**
 * Warns if copying would lose a part of a message. Inspecting costs more than copying, so it inspects only the first
 * messages of a kind, and then a sample.
 */
export class MessageInspection {
  /** The number of messages that generated code lets pass before it next calls `inspect`. */
  skips = 0;
  private inspections = 0;

  constructor(private readonly kernel: { network: Network; warnings: Warnings; remoteRoutes?: RemoteRoutes }) {}

  inspect(output: number, message: unknown): void {
    const { network, warnings, remoteRoutes } = this.kernel;
    this.skips = ++this.inspections < FIRST_INSPECTED ? 0 : LATER_INTERVAL - 1;
    const loss = findLoss(message, MOST_OBJECTS);
    if (loss === undefined) return;
    const model = network.senderOf(output);
    const port = network.nodeOf(model).portNodes(false)[output - network.modelTable.firstOutput[model]];
    // Between workers, every message is copied.
    if (routesFrom(port, network.copy).some(({ transform }) => transform.copiesData || remoteRoutes !== undefined)) {
      warnings.add(model, `message with ${loss}`, `its message at ${show(port.label)} ${explainLoss(loss)}`);
    }
  }
}
