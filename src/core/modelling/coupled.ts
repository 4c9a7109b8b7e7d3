import { ModelError, show } from '../errors.js';
import { findUnknownOption } from '../names.js';
import { Atomic, type Nothing } from './atomic.js';
import { CompositionBuilder } from './composition/builder.js';
import { Composition } from './composition/composition.js';
import type { Sources, Targets } from './composition/endpoints.js';
import { Coupled, isDefinition, type Wiring } from './definition.js';
import { PortList } from './port-list.js';
import type { Ports } from './ports.js';
import type { RequestHandler, RequestOptions } from './restructuring.js';

/** The argument of a coupled model's build function. It is valid only until that function returns. */
export interface Builder<In extends Ports = Ports, Out extends Ports = Ports> extends Wiring {
  /** The coupled model's own input ports, at which couplings can start. */
  readonly in: Sources<In>;
  /** The coupled model's own output ports, at which couplings can end. */
  readonly out: Targets<Out>;
  /**
   * Sets the tie-breaking function of Classic DEVS. `choose` is given the names of the components that are due, and
   * returns the one that goes first. Parallel DEVS does not use it.
   */
  readonly select: (choose: (imminentNames: string[]) => string) => void;
  /** Asks for a component to start on a worker. Workers count from 0, and the number wraps round if there are fewer. */
  readonly place: (component: { readonly name: string }, worker: number) => void;
  /** Makes allocators and relocators keep all parts of an instance of this model on one worker. */
  readonly keepTogether: () => void;
  /** Sets the handler that changes this model's structure during a run, when a model inside it makes a request. */
  readonly onRequest: <Request>(handler: RequestHandler<Request>, options?: RequestOptions) => void;
}

/**
 * Defines a coupled model.
 *
 * @param name - The name of the definition, which error messages show.
 * @param ports - The model's own `inputs` and `outputs`. Give `{}` if it has none.
 * @param build - Adds the components and the couplings. It is called once, immediately, and must not be `async`.
 * @throws A {@link ModelError} from the call that makes a mistake, such as a coupling to a port that does not exist.
 * @example
 * ```ts
 * import { coupled } from 'warpdevs';
 * import { Collector, Generator, Server } from 'warpdevs/library';
 *
 * export const Shop = coupled('Shop', {}, (shop) => {
 *   const door = shop.add('door', Generator, { interval: 3 });
 *   const till = shop.add('till', Server, { service: 2 });
 *   shop.connect(door.out.job, till.in.arrive);
 *   shop.connect(till.out.depart, shop.add('exit', Collector).in.job);
 * });
 * ```
 */
export function coupled<In extends Ports = Nothing, Out extends Ports = Nothing>(
  name: string,
  ports: { readonly inputs?: In; readonly outputs?: Out },
  build: (model: Builder<NoInfer<In>, NoInfer<Out>>) => void,
): Coupled<In, Out> {
  if (typeof name !== 'string' || name === '' || typeof build !== 'function') {
    throw new ModelError(`coupled() takes a name, its ports and a function: coupled('Shop', {}, (shop) => { … })`);
  }
  const composition = emptyComposition(name, ports);
  const builder = new CompositionBuilder(composition);
  const model = {
    in: builder.itself.in,
    out: builder.itself.out,
    add: (componentName: unknown, definition: unknown, params?: unknown): unknown => {
      if (definition instanceof Atomic) return builder.add(componentName, definition, params);
      if (definition instanceof Coupled) return builder.add(componentName, definition.composition, params);
      return builder.refuse(`add() takes a name and an atomic or coupled model, not ${show(definition)}`);
    },
    connect: (from: unknown, to: unknown, transfer?: unknown): void => builder.connect(from, to, transfer),
    select: (choose: unknown): void => builder.select(choose),
    place: (component: unknown, worker: unknown): void => builder.place(component, worker),
    keepTogether: (): void => builder.keepTogether(),
    onRequest: (handler: unknown, options: RequestOptions = {}): void => {
      const mistake = findUnknownOption(options, ['uses']);
      if (mistake !== undefined) builder.refuse(`onRequest(): ${mistake}`);
      const { uses = [] } = options;
      if (!(uses instanceof Array && uses.every((each) => isDefinition(each) || typeof each === 'function'))) {
        builder.refuse('onRequest(): uses must be a list of definitions and functions');
      }
      builder.onRequest(
        handler,
        uses.map((each) => (each instanceof Coupled ? each.composition : each)),
      );
    },
  };
  const result: unknown = (build as (model: unknown) => unknown)(model);
  if (result instanceof Promise) builder.refuse('its build function must not be async');
  builder.close();
  return new Coupled(composition);
}

/** Checks the ports of a coupled model, and returns a composition that has those ports and no components. */
export function emptyComposition(
  name: string,
  ports: { readonly inputs?: Ports; readonly outputs?: Ports },
): Composition {
  const owner = `Coupled ${show(name)}`;
  const mistake = findUnknownOption(ports, ['inputs', 'outputs']);
  if (mistake !== undefined) throw new ModelError(`${owner}: ${mistake}`);
  const inputs = new PortList(owner, 'input', ports.inputs);
  const outputs = new PortList(owner, 'output', ports.outputs);
  if (inputs.sizeParams.length + outputs.sizeParams.length > 0) {
    throw new ModelError(`${owner}: a coupled model has no parameters, so a port array's size must be a number`);
  }
  return new Composition(name, inputs, outputs);
}
