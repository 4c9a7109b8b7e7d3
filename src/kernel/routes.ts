import type { CopyChoice } from '../model/copying/choices.js';
import { ModelError } from '../model/errors.js';
import type { Port } from '../model/ports.js';
import type { Hierarchy } from './hierarchy.js';
import { PortGraph } from './port-graph.js';
import type { Roster } from './roster.js';
import { Journey, UNTOUCHED, type Treatment } from './treatments.js';

const MOST_ROUTES = 100_000_000;

/** Direct connections from atomic outputs to atomic inputs, in compressed sparse rows. */
export interface Routes {
  /** The routes of an output are `firstRoute[output]` up to `firstRoute[output + 1]`. */
  readonly firstRoute: Int32Array;
  /** By route, the input that it leads to; complemented if the route has a treatment. */
  readonly targets: Int32Array;
  /** By route, an index into `treatments`. Plain routes between number ports have none. */
  readonly treatmentOf: Int32Array;
  readonly treatments: readonly Treatment[];
}

export function buildRoutes(hierarchy: Hierarchy, roster: Roster, copy: CopyChoice): Routes {
  const { firstRoute, targets, treatmentOf, treatments } = new RouteBuilder(hierarchy, roster, copy);
  return { firstRoute, targets, treatmentOf, treatments };
}

class RouteBuilder {
  readonly firstRoute: Int32Array;
  readonly targets: Int32Array;
  readonly treatmentOf: Int32Array;
  readonly treatments: Treatment[] = [UNTOUCHED];
  private readonly treatmentNumbers = new Map<Treatment, number>();
  private readonly graph: PortGraph;
  /** For the inputs of atomic models. */
  private readonly modelOfPort: Int32Array;
  private readonly direct = new Journey();
  /** The ports still to be visited from the current output, last first, and the way to each. */
  private readonly waitingPorts: number[] = [];
  private readonly waitingJourneys: Journey[] = [];
  private routeCount = 0;

  constructor(
    hierarchy: Hierarchy,
    private readonly roster: Roster,
    private readonly copy: CopyChoice,
  ) {
    const { modelCount } = hierarchy;
    this.graph = new PortGraph(hierarchy);
    this.modelOfPort = new Int32Array(hierarchy.portCount);
    let total = 0;
    for (let model = 0; model < modelCount; model++) total += this.survey(model);
    if (total > MOST_ROUTES) {
      throw new ModelError(`The couplings make ${total} routes between atomic models; the limit is ${MOST_ROUTES}`);
    }
    this.firstRoute = new Int32Array(roster.firstOutput[modelCount] + 1);
    this.targets = new Int32Array(total);
    this.treatmentOf = new Int32Array(total);
    for (let model = 0; model < modelCount; model++) this.addRoutesOf(model);
  }

  /** Notes the model's inputs, and counts the routes from its outputs. */
  private survey(model: number): number {
    const { firstPort, firstInput, firstOutput } = this.roster;
    let port = firstPort[model];
    let count = 0;
    for (let input = firstInput[model]; input < firstInput[model + 1]; input++) this.modelOfPort[port++] = model;
    for (let output = firstOutput[model]; output < firstOutput[model + 1]; output++) {
      count += this.graph.routeCountFrom(port++);
    }
    return count;
  }

  private addRoutesOf(model: number): void {
    const { roster, graph, waitingPorts, waitingJourneys } = this;
    const { firstPort, firstInput, firstOutput } = roster;
    const { outputs } = roster.definitionOf(model);
    const params = roster.paramsOf(model);
    const outputPorts = firstPort[model] + firstInput[model + 1] - firstInput[model];
    for (let index = 0; index < firstOutput[model + 1] - firstOutput[model]; index++) {
      const from = outputs.entryAt(index, params).port;
      this.follow(outputPorts + index, this.direct);
      while (waitingPorts.length > 0) {
        const port = waitingPorts.pop() as number;
        const journey = waitingJourneys.pop() as Journey;
        if (graph.isOfCoupledModel(port)) this.follow(port, journey);
        else this.addRoute(from, journey, port);
      }
      this.firstRoute[firstOutput[model] + index + 1] = this.routeCount;
    }
  }

  private follow(port: number, journey: Journey): void {
    const { firstEdge, endEdge, targets, legOf, legs } = this.graph;
    for (let edge = endEdge[port] - 1; edge >= firstEdge[port]; edge--) {
      this.waitingPorts.push(targets[edge]);
      this.waitingJourneys.push(legOf[edge] === 0 ? journey : journey.continuedBy(legs[legOf[edge]]));
    }
  }

  private addRoute(from: Port, journey: Journey, port: number): void {
    const { roster } = this;
    const model = this.modelOfPort[port];
    const index = port - roster.firstPort[model];
    const to = roster.definitionOf(model).inputs.entryAt(index, roster.paramsOf(model)).port;
    const treatment = from.numeric && to.numeric && journey.isDirect ? UNTOUCHED : journey.treatment(from, to, this.copy);
    const plain = treatment === UNTOUCHED;
    const input = roster.firstInput[model] + index;
    const route = this.routeCount++;
    this.targets[route] = plain ? input : ~input;
    if (!plain) this.treatmentOf[route] = this.numberOf(treatment);
  }

  private numberOf(treatment: Treatment): number {
    const number = this.treatmentNumbers.get(treatment) ?? this.treatments.push(treatment) - 1;
    this.treatmentNumbers.set(treatment, number);
    return number;
  }
}
