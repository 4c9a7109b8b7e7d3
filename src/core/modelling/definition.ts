import { HASHED_NAME } from '../copying/hash-value.js';
import { Atomic } from './atomic.js';
import type { Composition } from './composition/composition.js';
import type { Source, Sources, Target, Targets } from './composition/endpoints.js';
import type { Ports } from './ports.js';

/**
 * The definition of a coupled model, as {@link coupled} returns it. Each time it is added makes a separate instance.
 */
export class Coupled<In extends Ports = Ports, Out extends Ports = Ports> {
  /** Carries the declared types for the compiler. It does not exist at run time. */
  declare readonly types: { params: never; inputs: In; outputs: Out };
  /** The name that the definition was given. */
  readonly name: string;
  /** @internal */
  readonly composition: Composition;

  /** @internal */
  constructor(composition: Composition) {
    this.name = composition.name;
    this.composition = composition;
  }

  /** @internal */
  get [HASHED_NAME](): string {
    return this.name;
  }
}

/** An atomic or a coupled model. Either can be simulated, or added to a coupled model. */
export type Definition = Atomic | Coupled;

/** The parameters that `add` accepts. For a model without parameters, it accepts none. */
type Overrides<P> = unknown extends P ? object : keyof P extends never ? Record<string, never> : Partial<P>;

/** A component of a coupled model, as `add` returns it. Pass its ports to `connect`. */
export interface Component<Part extends Definition = Definition> {
  /** The name under which the component was added. */
  readonly name: string;
  /** The component's input ports, by name. */
  readonly in: Targets<Part['types']['inputs']>;
  /** The component's output ports, by name. */
  readonly out: Sources<Part['types']['outputs']>;
}

/** Adds components and couplings, either while a coupled model is built or while its structure changes in a run. */
export interface Wiring {
  /**
   * Adds an instance of a definition, and returns its ports. The name must differ from those of the other components,
   * and must have no dot. `params` overrides the defaults of an atomic model. A mistake throws a {@link ModelError}.
   */
  readonly add: <Part extends Definition>(
    name: string,
    definition: Part,
    params?: Overrides<Part['types']['params']>,
  ) => Component<Part>;
  /**
   * Couples two ports. `from` is an output of a component or an input of the coupled model itself, and `to` is an input
   * of a component or an output of the model itself. `transfer` converts each message on the way, and must depend only
   * on the message.
   *
   * It throws a {@link ModelError} if the coupling crosses levels, joins a model to itself, leads from the model's own
   * input straight to its own output, or exists already.
   */
  readonly connect: {
    <Sent, Received>(from: Source<Sent>, to: Target<Received>, transfer: (message: Sent) => NoInfer<Received>): void;
    <Message>(from: Source<Message>, to: Target<NoInfer<Message>>, transfer?: (message: Message) => Message): void;
  };
}

export function isDefinition(value: unknown): value is Definition {
  return value instanceof Atomic || value instanceof Coupled;
}
