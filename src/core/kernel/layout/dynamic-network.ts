import type { CopyChoice } from '../../copying/choices.js';
import { explained } from '../../errors.js';
import type { PortType } from '../../modelling/port-types.js';
import type { DynamicNode, DynamicPortNode } from '../../structure/dynamic/dynamic-node.js';
import type { DynamicTree } from '../../structure/dynamic/dynamic-tree.js';
import { routesFrom } from '../../structure/follow.js';
import { describePortNode, pathOf, type PortNode } from '../../structure/model-node.js';
import type { Network } from './network.js';
import type { Bags } from '../routing/bags.js';
import { TooManyMessages } from '../routing/message-limit.js';
import { createRouter, outgoingNumber, type Router } from '../routing/router.js';
import type { StepState } from '../state/step-state.js';
import { DynamicModelTable } from '../dynamic/dynamic-model-table.js';

const NONE = new Int32Array(0);
const NO_ROUTES = { firstRoute: NONE, targets: NONE, receivers: NONE, transformOf: NONE, transforms: [] };
/** A guess, for the room in the bags. */
const ROUTES_PER_INPUT = 4;

/** The layout of a structure that changes. Nothing is flattened ahead: an output finds its routes when it sends. */
export class DynamicNetwork implements Network {
  readonly modelTable = new DynamicModelTable();
  readonly root: DynamicNode;

  constructor(
    readonly tree: DynamicTree,
    readonly copy: CopyChoice,
  ) {
    this.root = tree.root;
  }

  get modelCount(): number {
    return this.modelTable.kindOf.length;
  }

  get routeCount(): number {
    return ROUTES_PER_INPUT * this.modelTable.modelOfInput.length;
  }

  get version(): number {
    return this.tree.version;
  }

  createRouter(state: StepState, bags: Bags): Router {
    const { reserve, deliver } = createRouter({ routes: NO_ROUTES, describeInput: String }, state, bags, undefined);
    const { outputs, firstInput } = this.modelTable;
    const sendValue = (output: number, message: unknown): void => {
      const start = outputs[output] as DynamicPortNode;
      const routes = (start.routes ??= routesFrom(start, this.copy, markAsOnARoute));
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

  seedStreams(): void {
    // Each model is seeded as it comes.
  }

  existing(models: Int32Array): Int32Array {
    const living = models.filter((model) => this.modelTable.nodes[model] !== undefined);
    return living.sort((one, other) => this.orderOf(one) - this.orderOf(other));
  }

  orderOf(model: number): number {
    return this.nodeOf(model).order;
  }

  nodeOf(model: number): DynamicNode {
    return this.modelTable.nodes[model] as DynamicNode;
  }

  pathOf(model: number): string {
    return pathOf(this.nodeOf(model));
  }

  pathOfRow(kind: number, row: number): string {
    return this.pathOf(this.modelTable.kinds[kind].models[row]);
  }

  senderOf(output: number): number {
    return (this.modelTable.outputs[output] as DynamicPortNode).owner.model;
  }

  inputType(input: number): PortType {
    return (this.modelTable.inputs[input] as DynamicPortNode).port.type;
  }
}

function markAsOnARoute(portNode: PortNode): void {
  (portNode as DynamicPortNode).isOnARoute = true;
}
