// The types of a cell space that is written in TypeScript.
import type { Inputs, Outputs, State } from '../core/modelling/behaviour.js';
import type { Fields } from '../core/modelling/fields.js';
import type { Port } from '../core/modelling/ports.js';
import type { Neighbourhood } from './neighbourhood.js';

/** The coordinates of a cell, or the offset of a neighbour, with one number for each dimension. */
export type Place = readonly number[];
/** The numbers of a cell that its neighbours see, by name. */
export type Values = Readonly<Record<string, number>>;

/** A port of the space, with the cells that it leads to or from. */
export interface CellPort<Message = unknown> {
  /** The declaration of the port, such as `port.number()`. */
  readonly port: Port<Message>;
  /** The coordinates of the cells that are coupled to the port. */
  readonly cells: readonly Place[];
}

/** The inputs or the outputs of a space, by name. */
export type CellPorts = Readonly<Record<string, CellPort>>;
/** The ports that a cell space has as a coupled model, given its declared inputs or outputs. */
export type PortsOf<Declared extends CellPorts> = { readonly [Name in keyof Declared]: Declared[Name]['port'] };

/**
 * The argument of a rule. It has a {@link Neighbourhood} for each value, under the name of that value, and the members
 * below. One object serves all cells, so do not keep it.
 */
export type Cell<V extends Values, Declared extends Fields = Fields, Out extends CellPorts = CellPorts> = {
  readonly [Name in keyof V]: Neighbourhood;
} & {
  /** Assign the new values here. Reading one gives what was assigned, or else the cell's current value. */
  readonly next: { -readonly [Name in keyof V]: number };
  /** The cell's private fields. A change to them takes effect at once, and wakes no neighbour. */
  readonly state: State<Declared>;
  /** The current simulated time. */
  readonly time: number;
  /** Returns the cell's coordinate along an axis. Both count from 0. */
  coordinate(axis: number): number;
  /**
   * Has a function for each output that is not named after a value. Its message leaves in the next step of this
   * instant.
   */
  readonly send: Omit<Outputs<PortsOf<Out>>, keyof V>;
};

/** What a rule returns: the time until its new values are emitted, or nothing if it has set none. */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- a rule that sets nothing need not return anything
export type Delay = number | void;

/** The argument of {@link cellSpace}. */
export interface CellSpaceSpec<V extends Values, Declared extends Fields, In extends CellPorts, Out extends CellPorts> {
  /** The name of the definition, which error messages show. */
  readonly name: string;
  /** The number of cells along each axis. In two dimensions, the first is the number of rows. */
  readonly shape: readonly number[];
  /** A named neighbourhood, which leaves out the cell itself, or a list of offsets. The default is `moore`. */
  readonly neighbours?: 'moore' | 'vonNeumann' | readonly Place[];
  /** How far a named neighbourhood reaches. The default is 1. */
  readonly radius?: number;
  /** Whether opposite borders join up. The default is false. */
  readonly wrapped?: boolean;
  /** With `transport`, the default, every change is queued. With `inertial`, a change replaces the pending one. */
  readonly delay?: 'transport' | 'inertial';
  /** A change is emitted only if it is larger than this. The default is 0. */
  readonly quantum?: number;
  /** The numbers that neighbours see, with their initial values. */
  readonly values: V;
  /** The private fields of each cell, declared as for an atomic model. */
  readonly state?: Declared;
  /** The input ports of the space. They need `onInput`. */
  readonly inputs?: In;
  /** The output ports of the space. One that has the name of a value carries the emissions of that value. */
  readonly outputs?: Out;
  /** Runs once for each cell, and may set other initial values in `cell.next`. Neighbours have no values yet. */
  readonly init?: (cell: NoInfer<Cell<V, Declared, Out>>) => void;
  /** Runs whenever the cell or a neighbour has emitted. If it sets a value, it returns the delay. */
  readonly rule: (cell: NoInfer<Cell<V, Declared, Out>>) => Delay;
  /** Boxes of cells that have a rule of their own. Where boxes overlap, the later one wins. */
  readonly zones?: readonly {
    /** One corner of the box, which is inside it. */
    readonly from: Place;
    /** The opposite corner, which is inside too. The default is `from`. */
    readonly to?: Place;
    /** The rule of the cells in the box. */
    readonly rule: (cell: NoInfer<Cell<V, Declared, Out>>) => Delay;
  }[];
  /** Runs instead of the rule in a step in which the cell has input. */
  readonly onInput?: (cell: NoInfer<Cell<V, Declared, Out>>, inputs: NoInfer<Inputs<PortsOf<In>>>) => Delay;
}

export type AnySpec = CellSpaceSpec<Values, Fields, CellPorts, CellPorts>;
