// What a model sees of dynamic structure.
import type { Source, Target } from './composition/endpoints.js';
import type { Component, Definition, Wiring } from './definition.js';
import type { Port } from './ports.js';

/** What a coupled model may do in `onRequest`, to the instance that was asked. It is valid only during that call. */
export interface Editor extends Wiring {
  readonly time: number;
  readonly path: string;
  /** With all that is inside it, and all its couplings. */
  remove(name: string): void;
  disconnect<Sent, Received>(from: Source<Sent>, to: Target<Received>): void;
  addInput<Message>(name: string, port: Port<Message>): Source<Message>;
  addOutput<Message>(name: string, port: Port<Message>): Target<Message>;
  removeInput(name: string): void;
  removeOutput(name: string): void;
  has(name: string): boolean;
  /** Those of the components, in order of adding. */
  names(): string[];
  /** The ports of a component, typed and checked by its definition. */
  component<Part extends Definition>(name: string, definition: Part): Component<Part>;
  /** By name: an output of a component or, for null, an own input. */
  source<Message>(component: string | null, port: string): Source<Message>;
  /** By name: an input of a component or, for null, an own output. */
  target<Message>(component: string | null, port: string): Target<Message>;
  /** Passes any data on, to the next enclosing model that has `onRequest`. */
  request(request: unknown): void;
}

/** `from` is the name of the component that the request came from or through. */
export type RequestHandler<Request = unknown> = (request: Request, editor: Editor, from: string) => void;

export interface RequestOptions {
  /** The definitions and functions that it may bring in and that the model does not start with, for checkpoints. */
  readonly uses?: readonly (Definition | ((message: never) => unknown))[];
}
