import type { CopyChoice } from '../../copying/choices.js';
import { explained } from '../../errors.js';
import type { LivePart, LiveTerminal } from '../../structure/dynamic/dynamic-node.js';
import type { LiveTree } from '../../structure/dynamic/dynamic-tree.js';
import { routesFrom } from '../../structure/follow.js';
import { describeTerminal, pathOf, type Terminal } from '../../structure/model-node.js';
import type { Layout } from '../layout/network.js';
import type { Bags } from '../routing/bags.js';
import { TooManyMessages } from '../routing/message-limit.js';
import { createMail, outgoingNumber, type Mail } from '../routing/router.js';
import type { StepState } from '../step/step-state.js';
import { LiveRoster } from './dynamic-model-table.js';

const NONE = new Int32Array(0);
const NO_ROUTES = { firstRoute: NONE, targets: NONE, receivers: NONE, treatmentOf: NONE, treatments: [] };
/** A guess, for the room in the bags. */
const ROUTES_PER_INPUT = 4;

/** The layout of a structure that changes. Nothing is flattened ahead: an output finds its routes when it sends. */
export class LiveNetwork implements Layout {
  readonly roster = new LiveRoster();
  readonly root: LivePart;

  constructor(
    readonly tree: LiveTree,
    readonly copy: CopyChoice,
  ) {
    this.root = tree.root;
  }

  get modelCount(): number {
    return this.roster.kindOf.length;
  }

  get routeCount(): number {
    return ROUTES_PER_INPUT * this.roster.modelOfInput.length;
  }

  get version(): number {
    return this.tree.version;
  }

  createMail(state: StepState, bags: Bags): Mail {
    const { admit } = createMail({ routes: NO_ROUTES, describeInput: String }, state, bags, undefined);
    const { outputs, firstInput } = this.roster;
    const sendValue = (output: number, message: unknown): void => {
      const start = outputs[output] as LiveTerminal;
      const routes = (start.routes ??= routesFrom(start, this.copy, markAsOnARoute));
      if ((state.messageTotal += routes.length) > state.messageCeiling) throw new TooManyMessages(state.messageLimit);
      for (const { target, treatment } of routes) {
        try {
          const value = treatment.apply(message);
          const place = admit(firstInput[target.part.model] + target.index, target.part.model);
          if (target.port.numeric) bags.numbers[place] = value as number;
          else bags.values[place] = value;
        } catch (error) {
          throw explained(`sending to ${describeTerminal(target)}`, error);
        }
      }
    };
    return { admit, sendValue, sendNumber: (output) => sendValue(output, outgoingNumber[0]) };
  }

  seedStreams(): void {
    // Each model is seeded as it comes.
  }

  living(models: Int32Array): Int32Array {
    const living = models.filter((model) => this.roster.parts[model] !== undefined);
    return living.sort((one, other) => this.orderOf(one) - this.orderOf(other));
  }

  orderOf(model: number): number {
    return this.partOf(model).order;
  }

  partOf(model: number): LivePart {
    return this.roster.parts[model] as LivePart;
  }

  pathOf(model: number): string {
    return pathOf(this.partOf(model));
  }

  pathOfRow(kind: number, row: number): string {
    return this.pathOf(this.roster.kinds[kind].models[row]);
  }

  senderOf(output: number): number {
    return (this.roster.outputs[output] as LiveTerminal).part.model;
  }

  isNumeric(input: number): boolean {
    return (this.roster.inputs[input] as LiveTerminal).port.numeric;
  }
}

function markAsOnARoute(terminal: Terminal): void {
  (terminal as LiveTerminal).isOnARoute = true;
}
