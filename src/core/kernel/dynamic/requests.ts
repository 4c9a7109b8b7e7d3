import { show } from '../../errors.js';
import type { Atomic } from '../../modelling/atomic.js';
import type { Changes } from '../../modelling/behaviour.js';
import type { Composition } from '../../modelling/composition/composition.js';
import { hint } from '../../names.js';
import type { DynamicNode } from '../../structure/dynamic/dynamic-node.js';
import { LevelEditor } from '../../structure/dynamic/editor.js';
import { pathOf } from '../../structure/model-node.js';
import { ModelFault } from '../faults.js';
import type { Kernel } from '../kernel.js';
import type { DynamicNetwork } from '../layout/dynamic-network.js';

interface Request {
  readonly to: DynamicNode;
  readonly from: string;
  readonly data: unknown;
}

/** Calls `restructure` on each of the `models`, and then passes their requests to `onRequest` functions, in order. */
export function serveRequests(kernel: Kernel<DynamicNetwork>, models: readonly number[]): void {
  const { network, state } = kernel;
  const requests: Request[] = [];
  for (const model of models) askModel(kernel, network.nodeOf(model), requests);
  // The loop also visits the requests that are passed on.
  for (const { to, from, data } of requests) {
    if (to.isRemoved) continue;
    const editor = new LevelEditor(network.tree, to, state.clock[0], (further) => requests.push(address(to, further)));
    try {
      const result: unknown = (to.definition as Composition).onRequest?.(data, editor, from);
      if (result instanceof Promise) throw new TypeError('it must not be async');
    } catch (error) {
      throw new ModelFault(-1, 'onRequest', error, pathOf(to));
    }
    editor.close();
  }
}

function askModel(kernel: Kernel<DynamicNetwork>, node: DynamicNode, requests: Request[]): void {
  let isOpen = true;
  const checkOpen = (): void => {
    if (!isOpen) throw new TypeError('changes cannot be made after restructure has returned');
  };
  const changes: Changes = {
    request(data) {
      checkOpen();
      requests.push(address(node, data));
    },
    resize(param, size) {
      checkOpen();
      const definition = node.definition as Atomic;
      if (!definition.sizeParams.includes(param)) {
        throw new TypeError(`no port array is sized by ${show(param)}. ${hint(String(param), definition.sizeParams)}`);
      }
      const params = definition.paramsWith({ ...node.params, [param]: size ?? null });
      if (typeof params === 'string') throw new TypeError(params);
      if (size === node.params[param]) return;
      const { tree, modelTable } = kernel.network;
      tree.resize(node, params);
      tree.version++;
      kernel.params[modelTable.kindOf[node.model]].setRow(modelTable.rowOf[node.model], params);
    },
  };
  kernel.codeOf(node.model).changeStructure(kernel.state, node.model, changes);
  isOpen = false;
}

/** Addresses a request to the nearest enclosing coupled model that has `onRequest`. */
function address(sender: DynamicNode, data: unknown): Request {
  for (let from = sender; from.parent !== undefined; from = from.parent) {
    if ((from.parent.definition as Composition).onRequest !== undefined) {
      return { to: from.parent, from: from.name, data };
    }
  }
  throw new TypeError('it made a request, but no model round it has onRequest()');
}
