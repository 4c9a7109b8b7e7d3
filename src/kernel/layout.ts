import type { CopyChoice } from '../model/copying/choices.js';
import type { Part } from '../structure/part.js';
import type { Bags } from './bags.js';
import type { Detour, Mail } from './mail.js';
import type { Kind } from './roster.js';
import type { StateTable } from './state-table.js';
import type { StepState } from './step-state.js';

/** The atomic models as flat columns, indexed by model. All their inputs are numbered in one run, and so are the outputs. */
export interface Cast {
  readonly kinds: readonly Kind[];
  readonly kindOf: Int32Array;
  readonly rowOf: Int32Array;
  readonly firstInput: Int32Array;
  readonly endInput: Int32Array;
  readonly firstOutput: Int32Array;
  readonly modelOfInput: Int32Array;
}

/** What a kernel needs of a structure, whether that is fixed or can change. */
export interface Layout {
  readonly root: Part;
  readonly roster: Cast;
  /** The numbers of models are below this. Some may be vacant, if the structure can change. */
  readonly modelCount: number;
  readonly routeCount: number;
  readonly copy: CopyChoice;
  /** Grows with every change of the structure. */
  readonly version: number;
  createMail(state: StepState, bags: Bags, detour: Detour | undefined): Mail;
  seedStreams(tables: readonly StateTable[], seed: number): void;
  /** Those of a kernel's ascending `models` that exist, in order of creation. */
  living(models: Int32Array): Int32Array;
  /** The model's place in the order of creation. */
  orderOf(model: number): number;
  partOf(model: number): Part;
  pathOf(model: number): string;
  pathOfRow(kind: number, row: number): string;
  senderOf(output: number): number;
  isNumeric(input: number): boolean;
}
