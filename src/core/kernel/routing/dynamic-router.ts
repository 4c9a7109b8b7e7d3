import { explained } from '../../errors.js';
import type { DynamicPortNode } from '../../structure/dynamic/dynamic-node.js';
import { describePortNode } from '../../structure/model-node.js';
import type { DynamicNetwork } from '../layout/dynamic-network.js';
import type { StepState } from '../state/step-state.js';
import type { Bags } from './bags.js';
import { TooManyMessages } from './message-limit.js';
import { createRouter, outgoingNumber, type Router } from './router.js';

const NONE = new Int32Array(0);
const NO_ROUTES = { firstRoute: NONE, targets: NONE, receivers: NONE, transformOf: NONE, transforms: [] };

/** The router of a dynamic structure. It fills the bags as the flat one does, but takes its routes from the tree. */
export function createDynamicRouter(network: DynamicNetwork, state: StepState, bags: Bags): Router {
  const { reserve, deliver } = createRouter({ routes: NO_ROUTES, describeInput: String }, state, bags, undefined);
  const { firstInput } = network.modelTable;
  const sendValue = (output: number, message: unknown): void => {
    const routes = (network.outputs[output] as DynamicPortNode).findRoutes(network.copy);
    if ((state.messageTotal += routes.length) > state.messageCeiling) throw new TooManyMessages(state.messageLimit);
    for (const { target, transform } of routes) {
      try {
        deliver(firstInput[target.owner.model] + target.index, target.owner.model, transform.apply(message));
      } catch (error) {
        throw explained(`sending to ${describePortNode(target)}`, error);
      }
    }
  };
  return { reserve, deliver, sendValue, sendNumber: (output) => sendValue(output, outgoingNumber[0]) };
}
