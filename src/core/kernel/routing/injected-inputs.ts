import { explained } from '../../errors.js';
import { routesFrom } from '../../structure/follow.js';
import { describePortNode, pathOf, type PortNode } from '../../structure/model-node.js';
import type { Network } from '../layout/network.js';
import type { StepState } from '../state/step-state.js';
import type { Router } from './router.js';

/** A message from outside the model, at the end of its route. In a bag it comes after the messages from models. */
export interface InjectedInput {
  readonly model: number;
  readonly input: number;
  readonly value: unknown;
}

type Receiver = { router: Router; state: StepState; owns(model: number): boolean };

/** Follows a message that is injected into any input port to the atomic inputs that it reaches. */
export function routeInjection({ modelTable, copy }: Network, start: PortNode, message: unknown): InjectedInput[] {
  try {
    start.port.type.check(message);
    return routesFrom(start, copy).map(({ target: { owner, index }, transform }) => ({
      model: owner.model,
      input: modelTable.firstInput[owner.model] + index,
      value: transform.apply(message),
    }));
  } catch (error) {
    const name = pathOf(start.owner) || start.owner.definition.name;
    throw explained(`Cannot inject into ${describePortNode(start, name)}`, error);
  }
}

/** Delivers those that are for the kernel's own models. Call it between the outputs and the transitions of a step. */
export function deliverInjected(kernel: Receiver, injected: readonly InjectedInput[]): void {
  for (const { model, input, value } of injected) {
    if (!kernel.owns(model)) continue;
    kernel.router.deliver(input, model, value);
    kernel.state.messageTotal++;
  }
}
