import { checkCopyChoice, type CopyChoice } from '../copying/choices.js';
import { HASHED_NAME } from '../copying/hash-value.js';
import { ModelError, show } from '../errors.js';
import { findUnknownOption } from '../names.js';
import { NUMBER_PORT, VALUE_PORT, type PortType } from './port-types.js';

export const MOST_PORTS_IN_AN_ARRAY = 1_000_000;

/** The declaration of a port that carries messages of one type. */
export class Port<Message = unknown> {
  /** The type of its messages. This member exists only for the type checker. */
  declare readonly message: Message;
  /** @internal */
  readonly type: PortType;
  /** @internal */
  readonly copy: CopyChoice | undefined;

  /** @internal */
  constructor(type: PortType, copy?: CopyChoice) {
    this.type = type;
    this.copy = copy;
  }

  /** @internal */
  get [HASHED_NAME](): string {
    return this.type.typeName;
  }
}

/** The declaration of several numbered ports of one type. */
export class PortArray<Message = unknown> {
  constructor(
    /** The declaration that each port of the array has. */
    readonly element: Port<Message>,
    /** The number of ports, or the name of the parameter that holds it. */
    readonly size: number | string,
  ) {}
}

/** The inputs or the outputs of a definition, by name. */
export type Ports = Readonly<Record<string, Port | PortArray>>;

/** The options of `port()`. */
export interface PortOptions<Message> {
  /** How messages that pass this port are copied. Without it, the run's option `copy` decides. */
  readonly copy?: CopyChoice<Message>;
}

// Declaration files would lose the comments of `number` and `array` if those stood at the assignments.
/** The type of {@link port}. */
interface PortDeclarer {
  /** Declares a port for messages of any type. */
  <Message = unknown>(options?: PortOptions<Message>): Port<Message>;
  /** Declares a port for numbers, which travel unboxed and need no copying. */
  number: () => Port<number>;
  /** Declares `size` ports like `element`. On an atomic model, `size` may name a parameter, and so differ by instance. */
  array: <Message>(element: Port<Message>, size: number | string) => PortArray<Message>;
}

/**
 * Declares an input or an output. `port<Job>()` carries messages of any type, `port.number()` carries numbers, and
 * `port.array(port.number(), 4)` is several numbered ports. Each throws a {@link ModelError} for an invalid argument.
 */
export const port: PortDeclarer = <Message>(options: PortOptions<Message> = {}): Port<Message> => {
  const mistake = findUnknownOption(options, ['copy']) ?? checkCopyChoice(options.copy);
  if (mistake !== undefined) throw new ModelError(`port(): ${mistake}`);
  return new Port(VALUE_PORT, options.copy as CopyChoice | undefined);
};

port.number = (): Port<number> => new Port(NUMBER_PORT);

port.array = <Message>(element: Port<Message>, size: number | string): PortArray<Message> => {
  if (!(element instanceof Port)) {
    throw new ModelError(`port.array() takes a port first, such as port.number(), not ${show(element)}`);
  }
  if (typeof size !== 'string' && !isArraySize(size)) {
    throw new ModelError(
      `port.array() takes a parameter's name or a whole number from 0 to ${MOST_PORTS_IN_AN_ARRAY}, not ${show(size)}`,
    );
  }
  return new PortArray(element, size);
};

export function isArraySize(size: unknown): size is number {
  return typeof size === 'number' && Number.isInteger(size) && size >= 0 && size <= MOST_PORTS_IN_AN_ARRAY;
}
