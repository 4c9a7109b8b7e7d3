import type { CopyChoice } from '../../copying/choices.js';
import { ModelError } from '../../errors.js';
import type { Hierarchy } from '../../structure/hierarchy.js';
import { Journey, UNTOUCHED, type Treatment } from '../../structure/message-transforms.js';
import type { Roster } from './model-table.js';
import { PortGraph } from './port-graph.js';

const MOST_ROUTES = 100_000_000;

/** Direct connections from atomic outputs to atomic inputs, in compressed sparse rows. */
export interface Routes {
  /** The routes of an output are `firstRoute[output]` up to `firstRoute[output + 1]`. */
  readonly firstRoute: Int32Array;
  /** By route, the input that it leads to; complemented if the route has a treatment. */
  readonly targets: Int32Array;
  /** By route, the model that it leads to. Reading it here rather than by input saves a cache miss. */
  readonly receivers: Int32Array;
  /** By route, an index into `treatments`; 0 if it has none. */
  readonly treatmentOf: Int32Array;
  readonly treatments: Treatment[];
}

export function buildRoutes(hierarchy: Hierarchy, roster: Roster, copy: CopyChoice): Routes {
  const graph = new PortGraph(hierarchy);
  const { outputs } = hierarchy.root.extent;
  const total = graph.countRoutes(0, graph.firstEdge[outputs]);
  if (total > MOST_ROUTES) {
    throw new ModelError(`The couplings make ${total} routes between atomic models; the limit is ${MOST_ROUTES}`);
  }
  const routes = {
    firstRoute: new Int32Array(outputs + 1),
    targets: new Int32Array(total),
    receivers: new Int32Array(total),
    treatmentOf: new Int32Array(total),
    treatments: [UNTOUCHED],
  };
  const journeys = followEdges(graph, roster, routes);
  const allNumeric = roster.kinds.every(
    ({ definition }) => definition.inputs.allNumeric && definition.outputs.allNumeric,
  );
  if (!allNumeric || journeys.length > 0) addTreatments(routes, journeys, roster, copy);
  return routes;
}

/** Fills in the routes, depth first from each output. Returns the journey of each, unless the graph has no legs. */
function followEdges(
  graph: PortGraph,
  { modelOfInput }: Roster,
  { firstRoute, targets, receivers }: Routes,
): Journey[] {
  const { firstEdge, endEdge, legs } = graph;
  const journeys: Journey[] = [];
  const direct = new Journey();
  const suspended: { edge: number; end: number; journey: Journey }[] = [];
  let route = 0;
  const follow = (output: number): void => {
    let at: (typeof suspended)[number] | undefined = { edge: firstEdge[output], end: endEdge[output], journey: direct };
    while (at !== undefined) {
      if (at.edge === at.end) {
        at = suspended.pop();
        continue;
      }
      const target: number = graph.targets[at.edge];
      const leg = legs.length > 0 ? legs[at.edge] : undefined;
      const journey: Journey = leg === undefined ? at.journey : at.journey.continuedBy(leg);
      at.edge++;
      if (target >= 0) {
        receivers[route] = modelOfInput[target];
        targets[route++] = target;
        if (legs.length > 0) journeys.push(journey);
      } else {
        suspended.push(at);
        at = { edge: firstEdge[~target], end: endEdge[~target], journey };
      }
    }
  };
  for (let output = 0; output < firstRoute.length - 1; output++) {
    if (firstEdge[output] !== endEdge[output]) follow(output);
    firstRoute[output + 1] = route;
  }
  return journeys;
}

function addTreatments(routes: Routes, journeys: readonly Journey[], roster: Roster, copy: CopyChoice): void {
  const { firstRoute, targets, treatmentOf, treatments } = routes;
  const numbers = new Map<Treatment, number>();
  const direct = new Journey();
  for (let model = 0; model < roster.kindOf.length; model++) {
    for (let output = roster.firstOutput[model]; output < roster.firstOutput[model + 1]; output++) {
      const from = roster
        .definitionOf(model)
        .outputs.entryAt(output - roster.firstOutput[model], roster.paramsOf(model)).port;
      for (let route = firstRoute[output]; route < firstRoute[output + 1]; route++) {
        const treatment = (journeys.at(route) ?? direct).treatment(from, roster.inputEntry(targets[route]).port, copy);
        if (treatment === UNTOUCHED) continue;
        if (!numbers.has(treatment)) numbers.set(treatment, treatments.push(treatment) - 1);
        treatmentOf[route] = numbers.get(treatment) as number;
        targets[route] = ~targets[route];
      }
    }
  }
}
