// Flattening, also called direct connection (Chen and Vangheluwe, 2010): each chain of couplings from an atomic output
// to an atomic input becomes one route, so no coupled model takes part in a run. The routes of an output are in the
// order in which a depth-first walk of the couplings finds them, which is the order of `structure/follow.ts` too.
import type { CopyChoice } from '../../copying/choices.js';
import { ModelError } from '../../errors.js';
import type { Hierarchy } from '../../structure/hierarchy.js';
import { CouplingPath, IDENTITY, type MessageTransform } from '../../structure/message-transforms.js';
import type { FixedModelTable } from './model-table.js';
import { buildPortGraph, type PortGraph } from './port-graph.js';

const MOST_ROUTES = 100_000_000;

/** Direct connections from atomic outputs to atomic inputs, in compressed sparse rows. */
export interface Routes {
  /** The routes of an output are `firstRoute[output]` up to `firstRoute[output + 1]`. */
  readonly firstRoute: Int32Array;
  /** By route: the input that it leads to. It is complemented if the route has a transform. */
  readonly targets: Int32Array;
  /** By route, the model that it leads to. Reading it here rather than by input saves a cache miss. */
  readonly receivers: Int32Array;
  /** By route, an index into `transforms`; 0 if it has none. */
  readonly transformOf: Int32Array;
  readonly transforms: MessageTransform[];
}

export function buildRoutes(hierarchy: Hierarchy, modelTable: FixedModelTable, copy: CopyChoice): Routes {
  const { graph, routeCount: total } = buildPortGraph(hierarchy);
  if (total > MOST_ROUTES) {
    throw new ModelError(`The couplings make ${total} routes between atomic models; the limit is ${MOST_ROUTES}`);
  }
  const routes = {
    firstRoute: new Int32Array(hierarchy.root.extent.outputs + 1),
    targets: new Int32Array(total),
    receivers: new Int32Array(total),
    transformOf: new Int32Array(total),
    transforms: [IDENTITY],
  };
  const paths = followEdges(graph, modelTable, routes);
  const types = modelTable.portTypes('inputs', 'outputs');
  const mayTransform = paths.length > 0 || types.length > 1 || types.some(({ needsCopy }) => needsCopy);
  if (mayTransform) addTransforms(routes, paths, modelTable, copy);
  return routes;
}

/** Fills in the routes, without recursion. Returns the path of each route, or none if no coupling has an effect. */
function followEdges(
  graph: PortGraph,
  { modelOfInput }: FixedModelTable,
  { firstRoute, targets, receivers }: Routes,
): CouplingPath[] {
  const { firstEdge, endEdge, effects } = graph;
  const paths: CouplingPath[] = [];
  const direct = new CouplingPath();
  const suspended: { edge: number; end: number; path: CouplingPath }[] = [];
  let route = 0;
  const follow = (output: number): void => {
    let at: (typeof suspended)[number] | undefined = { edge: firstEdge[output], end: endEdge[output], path: direct };
    while (at !== undefined) {
      if (at.edge === at.end) {
        at = suspended.pop();
        continue;
      }
      const target: number = graph.targets[at.edge];
      const effect = effects.length > 0 ? effects[at.edge] : undefined;
      const path: CouplingPath = effect === undefined ? at.path : at.path.continuedBy(effect);
      at.edge++;
      if (target >= 0) {
        receivers[route] = modelOfInput[target];
        targets[route++] = target;
        if (effects.length > 0) paths.push(path);
      } else {
        suspended.push(at);
        at = { edge: firstEdge[~target], end: endEdge[~target], path };
      }
    }
  };
  for (let output = 0; output < firstRoute.length - 1; output++) {
    if (firstEdge[output] !== endEdge[output]) follow(output);
    firstRoute[output + 1] = route;
  }
  return paths;
}

function addTransforms(
  routes: Routes,
  paths: readonly CouplingPath[],
  modelTable: FixedModelTable,
  copy: CopyChoice,
): void {
  const { firstRoute, targets, transformOf, transforms } = routes;
  const { firstOutput } = modelTable;
  const numbers = new Map<MessageTransform, number>();
  const direct = new CouplingPath();
  for (let model = 0; model < modelTable.kindOf.length; model++) {
    for (let output = firstOutput[model]; output < firstOutput[model + 1]; output++) {
      const { outputs } = modelTable.definitionOf(model);
      const from = outputs.entryAt(output - firstOutput[model], modelTable.paramsOf(model)).port;
      for (let route = firstRoute[output]; route < firstRoute[output + 1]; route++) {
        const transform = (paths.at(route) ?? direct).transform(from, modelTable.inputPort(targets[route]), copy);
        if (transform === IDENTITY) continue;
        if (!numbers.has(transform)) numbers.set(transform, transforms.push(transform) - 1);
        transformOf[route] = numbers.get(transform) as number;
        targets[route] = ~targets[route];
      }
    }
  }
}
