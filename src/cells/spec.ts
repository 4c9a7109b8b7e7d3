// The types of a cell space that is written in TypeScript.
import type { Inputs, Outputs, State } from '../core/modelling/behaviour.js';
import type { Fields } from '../core/modelling/fields.js';
import type { Port } from '../core/modelling/ports.js';
import type { Neighbourhood } from './neighbourhood.js';

export type Place = readonly number[];
export type Values = Readonly<Record<string, number>>;

/** A port of the space, with the cells that it leads to or from. */
export interface CellPort<Message = unknown> {
  readonly port: Port<Message>;
  readonly cells: readonly Place[];
}

export type CellPorts = Readonly<Record<string, CellPort>>;
export type PortsOf<Declared extends CellPorts> = { readonly [Name in keyof Declared]: Declared[Name]['port'] };

/** What a rule is given. Each value has its neighbourhood under its own name. */
export type Cell<V extends Values, Declared extends Fields = Fields, Out extends CellPorts = CellPorts> = {
  readonly [Name in keyof V]: Neighbourhood;
} & {
  /** Set those that are to change. Reading one gives what was set, or else the cell's own. */
  readonly next: { -readonly [Name in keyof V]: number };
  /** The cell's private fields. Changes to them count at once. */
  readonly state: State<Declared>;
  readonly time: number;
  coordinate(axis: number): number;
  /** A message leaves in the next step of this instant. */
  readonly send: Omit<Outputs<PortsOf<Out>>, keyof V>;
};

// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- a rule that sets nothing need not return anything
export type Delay = number | void;

export interface CellSpaceSpec<V extends Values, Declared extends Fields, In extends CellPorts, Out extends CellPorts> {
  readonly name: string;
  readonly shape: readonly number[];
  /** The named ones reach as far as `radius`, and leave out the cell itself. The default is `moore`. */
  readonly neighbours?: 'moore' | 'vonNeumann' | readonly Place[];
  readonly radius?: number;
  /** The default is false. */
  readonly wrapped?: boolean;
  /** The default is `transport`. */
  readonly delay?: 'transport' | 'inertial';
  /** A change is emitted only if it is larger. The default is 0. */
  readonly quantum?: number;
  /** What neighbours see, with the first values. */
  readonly values: V;
  readonly state?: Declared;
  readonly inputs?: In;
  /** One that has the name of a value carries that value's emissions. */
  readonly outputs?: Out;
  /** May set other first values, in `cell.next`. */
  readonly init?: (cell: NoInfer<Cell<V, Declared, Out>>) => void;
  /** Runs whenever the cell or a neighbour has emitted. If it sets a value, it returns the delay. */
  readonly rule: (cell: NoInfer<Cell<V, Declared, Out>>) => Delay;
  /** Boxes with a rule of their own. Both corners are inside, and a later zone wins. */
  readonly zones?: readonly {
    readonly from: Place;
    readonly to?: Place;
    readonly rule: (cell: NoInfer<Cell<V, Declared, Out>>) => Delay;
  }[];
  /** Runs instead of the rule in a step in which the cell has input. */
  readonly onInput?: (cell: NoInfer<Cell<V, Declared, Out>>, inputs: NoInfer<Inputs<PortsOf<In>>>) => Delay;
}

export type AnySpec = CellSpaceSpec<Values, Fields, CellPorts, CellPorts>;
