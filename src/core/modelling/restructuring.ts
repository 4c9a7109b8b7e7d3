// The types through which a coupled model changes its structure during a run. `core/structure/dynamic` implements them.
import type { Source, Target } from './composition/endpoints.js';
import type { Component, Definition, Wiring } from './definition.js';
import type { Port } from './ports.js';

/**
 * Changes the structure of the instance of a coupled model that has received a request. It is given to the handler of
 * `onRequest`, and is valid only during that call.
 */
export interface Editor extends Wiring {
  /** The current simulated time. */
  readonly time: number;
  /** The dotted path of the instance that is being changed. */
  readonly path: string;
  /** Removes a component, with all that is inside it and all its couplings. */
  remove(name: string): void;
  /** Removes the coupling between two ports. */
  disconnect<Sent, Received>(from: Source<Sent>, to: Target<Received>): void;
  /** Gives the coupled model a new input port, and returns it for `connect`. */
  addInput<Message>(name: string, port: Port<Message>): Source<Message>;
  /** Gives the coupled model a new output port, and returns it for `connect`. */
  addOutput<Message>(name: string, port: Port<Message>): Target<Message>;
  /** Removes an input port of the coupled model, with its couplings. */
  removeInput(name: string): void;
  /** Removes an output port of the coupled model, with its couplings. */
  removeOutput(name: string): void;
  /** Returns whether there is a component of this name. */
  has(name: string): boolean;
  /** Returns the names of the components, in the order in which they were added. */
  names(): string[];
  /** Returns the ports of a component, which must be an instance of `definition`. */
  component<Part extends Definition>(name: string, definition: Part): Component<Part>;
  /** Finds an output of a component by name. If `component` is null, it finds an input of the coupled model. */
  source<Message>(component: string | null, port: string): Source<Message>;
  /** Finds an input of a component by name. If `component` is null, it finds an output of the coupled model. */
  target<Message>(component: string | null, port: string): Target<Message>;
  /** Passes any data on to the next enclosing coupled model that has called `onRequest`. */
  request(request: unknown): void;
}

/** Handles a request for a change of structure. `from` names the component that the request came from or through. */
export type RequestHandler<Request = unknown> = (request: Request, editor: Editor, from: string) => void;

/** The options of `onRequest`. */
export interface RequestOptions {
  /**
   * The definitions and transfer functions that the handler may add, and that the model does not start with. A
   * checkpoint needs this list to rebuild the structure.
   */
  readonly uses?: readonly (Definition | ((message: never) => unknown))[];
}
