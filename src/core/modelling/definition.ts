import { Atomic } from './atomic.js';
import type { Composition } from './composition/composition.js';
import type { Source, Sources, Target, Targets } from './composition/endpoints.js';
import type { Ports } from './ports.js';

/** A coupled model, as made by `coupled()`. It may be added any number of times. */
export class Coupled<In extends Ports = Ports, Out extends Ports = Ports> {
  /** Exists in types only. */
  declare readonly types: { params: never; inputs: In; outputs: Out };
  readonly name: string;
  /** @internal */
  readonly composition: Composition;

  /** @internal */
  constructor(composition: Composition) {
    this.name = composition.name;
    this.composition = composition;
  }
}

export type Definition = Atomic | Coupled;

/** An empty type would accept anything, so a model without parameters needs a case of its own. */
type Overrides<P> = unknown extends P ? object : keyof P extends never ? Record<string, never> : Partial<P>;

/** What `add` returns: the ports of one component, for `connect`. */
export interface Component<Part extends Definition = Definition> {
  readonly name: string;
  readonly in: Targets<Part['types']['inputs']>;
  readonly out: Sources<Part['types']['outputs']>;
}

export interface Wiring {
  readonly add: <Part extends Definition>(
    name: string,
    definition: Part,
    params?: Overrides<Part['types']['params']>,
  ) => Component<Part>;
  readonly connect: {
    <Sent, Received>(from: Source<Sent>, to: Target<Received>, transfer: (message: Sent) => NoInfer<Received>): void;
    <Message>(from: Source<Message>, to: Target<NoInfer<Message>>, transfer?: (message: Message) => Message): void;
  };
}

export function isDefinition(value: unknown): value is Definition {
  return value instanceof Atomic || value instanceof Coupled;
}
